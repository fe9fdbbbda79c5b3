// SPDX-License-Identifier: GPL-2.0-only
/* Our own small font, since Raspberry Pi's kernels have none. */
#include <stdlib.h>

#include "draw/font.h"

#define WIDTH	6
#define HEIGHT	8

/* The first character of each also stands for the rest. */
static const wchar_t *const lookalikes[] = {
	L" \u00a0\u2009\u202f", L"-\u00ad‐‑–—−", L"'‘’′", L"\"“”„″",
	L",‚", L"<‹", L">›", L"µμ", L"·∙", L"×✗", L"█▮",
	L"◆♦", L"▲△", L"▼▽", L"▶►▸", L"◀◄◂",
	L"─━═", L"│┃║", L"┌┏╔╭", L"┐┓╗╮", L"└┗╚╰",
	L"┘┛╝╯", L"├┣╠", L"┤┫╣", L"┬┳╦", L"┴┻╩", L"┼╋╬",
};

static void map(struct font *font, wchar_t character, unsigned int place)
{
	font->map[font->mapped++] = (struct unipair){ character, place };

	for (size_t i = 0; i < ARRAY_SIZE(lookalikes); i++)
		for (int n = 1; lookalikes[i][0] == character && lookalikes[i][n]; n++)
			font->map[font->mapped++] = (struct unipair){ lookalikes[i][n], place };
}

static int by_character(const void *one, const void *other)
{
	return ((const struct unipair *)one)->unicode - ((const struct unipair *)other)->unicode;
}

void font_sort(struct font *font)
{
	qsort(font->map, font->mapped, sizeof(*font->map), by_character);
}

/*
 * A terminal stores places, not characters, so ASCII keeps its own for the text
 * that is there already. Latin-1 does too, and the rest get the control codes'.
 */
static unsigned int place_for(wchar_t character, unsigned int *spare)
{
	if (character < 256)
		return character;

	*spare = *spare == ' ' - 1 ? 128 : *spare + 1;
	return *spare;
}

const struct font *font_small(void)
{
	static struct font font;
	unsigned int spare = 0;

	if (font.count)
		return &font;

	font = (struct font){ .width = WIDTH, .height = HEIGHT, .count = 256 };
	for (const struct font_strip *strip = font_strips; strip->characters; strip++) {
		for (int n = 0; strip->characters[n]; n++) {
			unsigned int place = place_for(strip->characters[n], &spare);
			uint8_t *rows = font.glyphs + place * FONT_ROWS;

			for (int y = 0; y < HEIGHT; y++)
				for (int x = 0; x < WIDTH; x++)
					if (strip->rows[y][n * (WIDTH + 1) + x] == '#')
						rows[y] |= 0x80 >> x;
			map(&font, strip->characters[n], place);
		}
	}
	font_sort(&font);

	return &font;
}

/* The place of its glyph, or -1. */
int font_find(const struct font *font, wchar_t character)
{
	struct unipair key = { .unicode = character };
	const struct unipair *found = bsearch(&key, font->map, font->mapped, sizeof(key),
					      by_character);

	return found && character <= UINT16_MAX ? found->fontpos : -1;
}

bool font_dot(const struct font *font, int place, int x, int y)
{
	return font->glyphs[(place * FONT_ROWS + y) * ((font->width + 7) / 8) + x / 8] &
	       0x80 >> x % 8;
}
