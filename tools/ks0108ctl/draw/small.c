// SPDX-License-Identifier: GPL-2.0-only
/* Our own small font, since Raspberry Pi's kernels have none. */
#include <wchar.h>

#include "draw/face.h"

#define WIDTH	6
#define HEIGHT	8

static bool load(const struct face *face __always_unused, wchar_t character, struct glyph *glyph)
{
	for (const struct font_strip *strip = font_strips; strip->characters; strip++) {
		const wchar_t *found = wcschr(strip->characters, character);

		if (!found)
			continue;

		glyph_start(glyph, WIDTH, HEIGHT);
		for (int i = 0; i < WIDTH * HEIGHT; i++)
			glyph->dots[i] = strip->rows[i / WIDTH][(found - strip->characters) *
								(WIDTH + 1) + i % WIDTH] == '#';
		return true;
	}

	return false;
}

struct face *face_small(void)
{
	return face_make(WIDTH, HEIGHT, load, NULL);
}
