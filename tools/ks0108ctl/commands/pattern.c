// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <string.h>

#include "console/report.h"
#include "draw/fb.h"
#include "draw/pattern.h"

int command_pattern(const struct options *options)
{
	struct screen screen;
	struct glass glass;
	struct fb fb;
	int rotation;

	fb_open(&fb, options->device, O_RDWR);

	/* A plain screen first brings scrolled chips back to where row n of a page is DBn. */
	memset(screen.pixels, WHITE, sizeof(screen.pixels));
	fb_write(&fb, &screen);
	rotation = fb_property(&fb, "rotation", 0);
	glass.width = rotation % 180 ? fb.var.yres : fb.var.xres;
	glass.height = rotation % 180 ? fb.var.xres : fb.var.yres;
	pattern_draw(&screen, glass, rotation);
	fb_write(&fb, &screen);
	puts("The solid corner is the top left. The large digits number the chips, and\n"
	     "step n of each staircase is data line DBn.");
	console_warn_if_drawing(&fb);

	return OK;
}
