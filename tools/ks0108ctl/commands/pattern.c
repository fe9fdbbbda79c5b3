// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <fcntl.h>
#include <string.h>

#include "draw/fb.h"
#include "draw/pattern.h"

int command_pattern(const struct options *options)
{
	char text[8] = { };
	struct screen screen;
	uint32_t rotation;
	struct fb fb;

	fb_open(&fb, options->device, O_RDWR);
	fb_attribute(fb.number, "device/of_node/rotation", text, sizeof(text));
	memcpy(&rotation, text, sizeof(rotation));

	/* A plain screen first brings scrolled chips back to where row n of a page is DBn. */
	memset(screen.pixels, WHITE, sizeof(screen.pixels));
	fb_write(&fb, &screen);
	pattern_draw(&screen, fb.var.xres * fb.var.yres / CHIP_DOTS / CHIP_DOTS, be32toh(rotation));
	fb_write(&fb, &screen);
	puts("The solid corner is the top left. The large digits number the chips, and\n"
	     "step n of each staircase is data line DBn.");

	return OK;
}
