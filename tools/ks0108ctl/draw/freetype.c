// SPDX-License-Identifier: GPL-2.0-only
/* BDF, PCF, OTB and TrueType fonts, which FreeType reads. */
#include <ft2build.h>
#include FT_FREETYPE_H
#include <stdlib.h>
#include <sys/param.h>

#include "draw/face.h"

/* An outline font, or a Chinese character, needs a line about this high to be legible. */
#define USUAL_HEIGHT	16
#define LARGEST		1024
/* FreeType counts in 64ths of a dot. */
#define DOT		64

static bool load(const struct face *face, wchar_t character, struct glyph *glyph)
{
	FT_Face font = face->data;
	const FT_Bitmap *bitmap = &font->glyph->bitmap;
	/* In a font that is not Unicode, trust only ASCII, which the encodings share. */
	bool known = font->charmap->encoding == FT_ENCODING_UNICODE || character < 0x80;
	FT_UInt index = known ? FT_Get_Char_Index(font, character) : 0;
	const FT_Size_Metrics *line = &font->size->metrics;

	if (!index || FT_Load_Glyph(font, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) ||
	    bitmap->width > LARGEST || bitmap->rows > LARGEST ||
	    (bitmap->rows && bitmap->pixel_mode != FT_PIXEL_MODE_MONO))
		return false;

	glyph_start(glyph, bitmap->width, bitmap->rows);
	glyph->advance = MIN(MAX((font->glyph->advance.x + DOT / 2) / DOT, 0), LARGEST);
	glyph->left = font->glyph->bitmap_left;
	glyph->top = MIN(line->ascender / DOT, face->height + line->descender / DOT) -
		     font->glyph->bitmap_top;
	for (int y = 0; y < glyph->height; y++)
		glyph_unpack(glyph, y, bitmap->buffer + y * bitmap->pitch);

	return true;
}

/* Returns the fixed size that fits @room and is nearest to USUAL_HEIGHT, or else the smallest. */
static int best_size(FT_Face font, int room)
{
	int best = 0, least = INT_MAX;

	for (int n = 0; n < font->num_fixed_sizes; n++) {
		int height = font->available_sizes[n].height;
		int cost = height <= room ? abs(height - USUAL_HEIGHT) : LARGEST + height;

		if (cost < least) {
			least = cost;
			best = n;
		}
	}

	return best;
}

/* Set the font's size. Returns the height of a line, or 0 if the size cannot be set. */
static int choose_size(FT_Face font, int scale, int room)
{
	int height = MIN(scale * USUAL_HEIGHT, room);
	FT_Size_RequestRec request = { FT_SIZE_REQUEST_TYPE_REAL_DIM, .height = height * DOT };

	if (FT_IS_SCALABLE(font))
		return FT_Request_Size(font, &request) ? 0 : height;
	if (FT_Select_Size(font, best_size(font, room / scale)))
		return 0;

	return (font->size->metrics.ascender - font->size->metrics.descender) / DOT;
}

struct face *face_from_freetype(const char *path, int scale, int room)
{
	FT_Library library;
	struct face *face;
	FT_Face font;
	int height;

	if (FT_Init_FreeType(&library) || FT_New_Face(library, path, 0, &font))
		return NULL;

	height = choose_size(font, scale, room);
	if (height <= 0 || height > LARGEST)
		errx(FAILED, "%s is a broken font", path);
	if (!font->charmap && (!font->num_charmaps || FT_Set_Charmap(font, font->charmaps[0]) ||
			       !FT_Get_Char_Index(font, '0')))
		errx(FAILED, "%s is not a Unicode font", path);

	face = face_make(height / 2 + 1, height, load, font);
	face->scalable = FT_IS_SCALABLE(font);
	face->width = MAX(face_glyph(face, '0')->advance, 1);

	return face;
}
