// SPDX-License-Identifier: GPL-2.0-only
/* The test pattern. */
#include "draw/pattern.h"

/* 0 to 7 in 3x5 dots, an octal digit for each row. */
static const uint16_t digits[] = {
	075557, 026227, 071747, 071717, 055711, 074717, 074757, 071122,
};

struct canvas {
	struct screen *screen;
	int rotation;
};

/* A rectangle of the glass, which a rotated screen is turned against. */
static void fill(const struct canvas *canvas, int left, int top, int width, int height)
{
	struct screen *screen = canvas->screen;
	int right = screen->width - 1, bottom = screen->height - 1;

	for (int y = top; y < top + height; y++) {
		for (int x = left; x < left + width; x++) {
			int xs[] = { x, y, right - x, right - y };
			int ys[] = { y, bottom - x, bottom - y, x };
			int turns = canvas->rotation / 90;

			screen->pixels[ys[turns] * screen->width + xs[turns]] = WHITE;
		}
	}
}

static void digit(const struct canvas *canvas, int value, int left, int top, int scale)
{
	for (int dot = 0; dot < 15; dot++)
		if (digits[value] & BIT(14 - dot))
			fill(canvas, left + dot % 3 * scale, top + dot / 3 * scale, scale, scale);
}

/*
 * On each chip its number, and below that a staircase whose step n is the only
 * dot of its byte, on DBn. Around it all a frame; top left, a solid corner.
 */
void pattern_draw(struct screen *screen, int chips, int rotation)
{
	struct canvas glass = { screen, rotation }, upright = { screen, 0 };
	int width = chips * CHIP_DOTS;

	*screen = (struct screen){
		.width = rotation % 180 ? CHIP_DOTS : width,
		.height = rotation % 180 ? width : CHIP_DOTS,
	};

	for (int chip = 0; chip < chips; chip++) {
		digit(&glass, chip + 1, chip * CHIP_DOTS + 25, 7, 5);
		for (int line = 0; line < 8; line++) {
			digit(&glass, line, chip * CHIP_DOTS + 5 + 7 * line, 41, 1);
			fill(&glass, chip * CHIP_DOTS + 4 + 7 * line, 48 + line, 6, 1);
		}
	}

	fill(&glass, 0, 0, width, 1);
	fill(&glass, 0, CHIP_DOTS - 1, width, 1);
	fill(&glass, 0, 0, 1, CHIP_DOTS);
	fill(&glass, width - 1, 0, 1, CHIP_DOTS);
	for (int y = 0; y < 10; y++)
		fill(&upright, 0, y, 10 - y, 1);
}
