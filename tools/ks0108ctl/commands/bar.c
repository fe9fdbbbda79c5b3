// SPDX-License-Identifier: GPL-2.0-only
/* A framed bar, which fills from the left, or from below if it is higher than wide. */
#include "draw/number.h"
#include "draw/window.h"

int command_bar(const struct options *options)
{
	double percent = number_argument(options->argument);
	struct window window;
	struct screen screen;
	struct area empty;

	window_open(&window, options);
	empty = (struct area){ window.area.width - 2, window.area.height - 2, 1, 1 };
	if (empty.width < 1 || empty.height < 1)
		errx(BAD_USAGE, "a bar needs an area of at least 3x3 dots, for its frame");

	if (empty.height > empty.width) {
		empty.height -= number_dots(percent, 0, 100, empty.height);
	} else {
		empty.left += number_dots(percent, 0, 100, empty.width);
		empty.width -= empty.left - 1;
	}

	screen_start(&screen, &window.area, !options->invert);
	screen_fill(&screen, empty, options->invert);
	window_draw(&window, &screen);
	fb_sync(&window.fb);

	return OK;
}
