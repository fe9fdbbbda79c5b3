// SPDX-License-Identifier: GPL-2.0-only
/* The best glyph that a font has for a character. */
#include <stdlib.h>

#include "draw/face.h"
#include "draw/letters.h"

struct face *face_make(int width, int height,
		       bool (*load)(const struct face *face, wchar_t character,
				    struct glyph *glyph), void *data)
{
	struct face *face = allocated(malloc(sizeof(*face)));

	*face = (struct face){ .width = width, .height = height, .load = load, .data = data };
	return face;
}

/* Reset @glyph to an empty box of this size, with no offset, whose advance is its width. */
void glyph_start(struct glyph *glyph, int width, int height)
{
	free(glyph->dots);
	*glyph = (struct glyph){
		.advance = width, .width = width, .height = height,
		.dots = allocated(calloc(width * height + 1, sizeof(*glyph->dots))),
	};
}

/* Fill row @y of @glyph from @bits, where the leftmost dot of each byte is in bit 7. */
void glyph_unpack(struct glyph *glyph, int y, const uint8_t *bits)
{
	for (int x = 0; x < glyph->width; x++)
		glyph->dots[y * glyph->width + x] = bits[x / 8] & 0x80 >> x % 8;
}

/*
 * Load a character's glyph, and tell whether it is usable. Some fonts have an empty glyph for each
 * letter that nobody has drawn yet, so only a blank may be empty.
 */
static bool has(const struct face *face, wchar_t character, struct glyph *glyph)
{
	if (face->load(face, character, glyph))
		return letter_is_blank(character) ||
		       memchr(glyph->dots, true, glyph->width * glyph->height);
	if (character != ' ')
		return false;

	glyph_start(glyph, face->width, 0);
	return true;
}

/* Returns the glyph for @character, or else a simpler one or '?'. Valid until the next call. */
const struct glyph *face_glyph(struct face *face, wchar_t character)
{
	struct glyph *glyph = &face->cache[character % FACE_CACHE];
	wchar_t like = character;

	if (glyph->character == character)
		return glyph;

	while (like && !has(face, like, glyph))
		like = letter_simpler(like);
	if (!like && !has(face, '?', glyph))
		glyph_start(glyph, face->width, 0);
	glyph->character = character;
	glyph->lacking = !like;

	return glyph;
}
