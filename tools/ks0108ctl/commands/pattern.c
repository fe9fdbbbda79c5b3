// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <unistd.h>

#include "draw/pattern.h"
#include "draw/window.h"

int command_pattern(const struct options *options)
{
	struct window window;
	struct screen screen;
	struct glass glass;
	int rotation;

	window_open(&window, options);

	/* A plain screen first brings scrolled chips back to where row n of a page is DBn. */
	memset(screen.pixels, WHITE, sizeof(screen.pixels));
	window_draw(&window, &screen);
	/* An error can wait: on a panel that is not answering, the pattern is needed most. */
	fsync(window.fb.fd);
	rotation = fb_property(&window.fb, "rotation", 0);
	glass.width = rotation % 180 ? window.area.height : window.area.width;
	glass.height = rotation % 180 ? window.area.width : window.area.height;
	pattern_draw(&screen, glass, rotation);
	window_draw(&window, &screen);
	fb_sync(&window.fb);
	puts("The solid corner is the top left. The large digits number the chips, and\n"
	     "step n of each staircase is data line DBn.");

	return OK;
}
