// SPDX-License-Identifier: GPL-2.0-only
/* Choosing a font's glyphs for the console. On a monochrome screen, more than 256 are all bold. */
#include <stdlib.h>

#include "console/charset.h"
#include "draw/letters.h"

#define PLACES		256
#define CHARACTERS	0x10000
/* The letters and signs that can have a stand-in lie in these two ranges. */
#define ALPHABETS_END	0x530
#define SIGNS_START	0x1e00
#define SIGNS_END	0x2810

/* What comes after ASCII and the language's letters, and before Latin-1. */
static const wchar_t signs[] =
	L"\ufffd─│┌┐└┘├┤┬┴┼█▀▄▌▐░▒▓"
	L"°±×·§«»µ£€…•●○■◆▲▼▶◀←↑→↓≤≥≠πΩ✓";
/* And after it. */
static const wchar_t spares[] = L"ŒœŠšŽžŸĞğİıŞş▁▂▃▅▆▇℃♪₂";

struct choice {
	struct face *face;
	struct font *font;
	int next;			/* place 0 stays empty */
	uint8_t places[CHARACTERS];	/* or 0 */
};

/* Returns false if it needs a place, and none is left. */
static bool add(struct choice *choice, wchar_t character)
{
	const struct glyph *glyph = face_glyph(choice->face, character);
	struct font *font = choice->font;
	uint8_t bits[FONT_ROWS * FONT_ROWS / 8] = { };
	size_t size = font_row(font, 1, 0);
	int place = character;

	if (choice->places[character] || glyph->lacking || glyph->advance > (int)font->width)
		return true;

	for (int i = 0; i < glyph->width * glyph->height; i++) {
		unsigned int x = glyph->left + i % glyph->width, y = glyph->top + i / glyph->width;

		if (glyph->dots[i] && x < font->width && y < font->height)
			bits[font_row(font, 0, y) + x / 8] |= 0x80 >> x % 8;
	}

	/* A terminal stores places, so ASCII keeps its own for the text that is there already. */
	if (character > '~') {
		for (place = 1; place < PLACES; place++)
			if (!memcmp(font->glyphs + place * size, bits, size))
				break;
		if (place == PLACES && choice->next == PLACES)
			return false;
		if (place == PLACES)
			place = choice->next++;
		if (choice->next == ' ')
			choice->next = '~' + 1;
	}

	memcpy(font->glyphs + place * size, bits, size);
	choice->places[character] = letter_is_blank(character) ? ' ' : place;

	return true;
}

static bool add_range(struct choice *choice, wchar_t first, wchar_t last)
{
	while (first <= last && add(choice, first))
		first++;

	return first > last;
}

static bool add_list(struct choice *choice, const wchar_t *characters)
{
	while (*characters && add(choice, *characters))
		characters++;

	return !*characters;
}

/* A character without a place gets that of a simpler one. */
static void map(const struct choice *choice)
{
	struct font *font = choice->font;

	for (wchar_t character = ' '; character < CHARACTERS; character++) {
		wchar_t like = character;

		if (character < ALPHABETS_END ||
		    (character >= SIGNS_START && character < SIGNS_END))
			while (like && !choice->places[like])
				like = letter_simpler(like);
		if (choice->places[like] && font->mapped < ARRAY_SIZE(font->map))
			font->map[font->mapped++] =
				(struct unipair){ character, choice->places[like] };
	}
}

/* The face must be at most FONT_ROWS a side. Returns false if some glyphs had to be left out. */
bool charset_choose(struct face *face, struct font *font)
{
	struct choice *choice = allocated(calloc(1, sizeof(*choice)));
	bool whole;

	*font = (struct font){ .width = face->width, .height = face->height, .count = PLACES };
	choice->face = face;
	choice->font = font;
	choice->next = 1;
	whole = add_range(choice, ' ', '~') && add_list(choice, language_letters()) &&
		add_list(choice, signs) && add_range(choice, L'À', L'ÿ') &&
		add_range(choice, 0xa0, L'¿') && add_list(choice, spares) &&
		add_range(choice, L'ÿ', CHARACTERS - 1);
	map(choice);
	free(choice);

	return whole;
}

const struct font *font_small(void)
{
	static struct font font;

	if (!font.count)
		charset_choose(face_small(), &font);

	return &font;
}
