// SPDX-License-Identifier: GPL-2.0-only
/*
 * The display command darkens the panel and its backlight, or lights them again. A dark panel keeps
 * its picture, and still takes new ones.
 */
#include <fcntl.h>

#include "draw/fb.h"

int command_display(const struct options *options)
{
	static const char *const words[] = { "off", "on", NULL };
	bool on = parse_word("display", options->argument, words);
	struct fb fb;

	fb_open(&fb, options->device, O_RDWR);
	fb_set_blanked(&fb, !on);
	fb_sync(&fb);

	return OK;
}
