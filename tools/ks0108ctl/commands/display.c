// SPDX-License-Identifier: GPL-2.0-only
/*
 * The display command darkens the panel and its backlight, or lights them again. A dark panel keeps
 * its picture, and still takes new ones.
 */
#include <fcntl.h>

#include "draw/backlight.h"

int command_display(const struct options *options)
{
	static const char *const words[] = { "off", "on", NULL };
	bool on = parse_word("display", options->argument, words), done = true;
	struct fb fb;

	if (!on && options->brightness >= 0)
		errx(BAD_USAGE, "--brightness goes with 'display on'");

	fb_open(&fb, options->device, O_RDWR);
	/* Set the brightness first, so that the light does not flash up at its old one. */
	if (options->brightness >= 0)
		done = backlight_set(&fb, options->brightness);
	fb_set_blanked(&fb, !on);
	fb_sync(&fb);

	return done ? OK : FAILED;
}
