// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pixels to the chips' columns: depth, rotation and inversion. No I/O.
 *
 * The unit is a tile of 8x8 dots in a u64, dot (x, y) in bit 8 * y + x.
 */
#include <linux/bitops.h>
#include <linux/bitrev.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "frame.h"

#define KS0108_TILE	8

/* Bayer's 8x8 matrix, as the least luminance that sets each dot. */
static const u8 ks0108_dither[KS0108_TILE][KS0108_TILE] = {
	{   2, 130,  34, 162,  10, 138,  42, 170 },
	{ 194,  66, 226,  98, 202,  74, 234, 106 },
	{  50, 178,  18, 146,  58, 186,  26, 154 },
	{ 242, 114, 210,  82, 250, 122, 218,  90 },
	{  14, 142,  46, 174,   6, 134,  38, 166 },
	{ 206,  78, 238, 110, 198,  70, 230, 102 },
	{  62, 190,  30, 158,  54, 182,  22, 150 },
	{ 254, 126, 222,  94, 246, 118, 214,  86 },
};

static u8 ks0108_rgb565_luminance(u16 pixel)
{
	u8 red = pixel >> 11, green = pixel >> 5 & 0x3f, blue = pixel & 0x1f;

	return ks0108_luminance(red << 3 | red >> 2, green << 2 | green >> 4,
				blue << 3 | blue >> 2);
}

static u8 ks0108_xrgb8888_luminance(u32 pixel)
{
	return ks0108_luminance(pixel >> 16, pixel >> 8, pixel);
}

/* Eight pixels, from row @y of a tile, as dots. */
static u8 ks0108_tile_row(const struct ks0108_format *format, const void *pixels, unsigned int y)
{
	unsigned int x;
	u8 dots = 0;

	if (format->bpp == 1)
		return *(const u8 *)pixels;

	for (x = 0; x < KS0108_TILE; x++) {
		u8 shade;

		if (format->bpp == 8)
			shade = ((const u8 *)pixels)[x];
		else if (format->bpp == 16)
			shade = ks0108_rgb565_luminance(((const u16 *)pixels)[x]);
		else
			shade = ks0108_xrgb8888_luminance(((const u32 *)pixels)[x]);

		dots |= (shade >= (format->dither ? ks0108_dither[y][x] : KS0108_HALF_BRIGHT)) << x;
	}

	return dots;
}

/* Exchange the bits under @mask with those @shift above them. */
static u64 ks0108_exchange(u64 tile, u64 mask, unsigned int shift)
{
	u64 differ = (tile ^ tile >> shift) & mask;

	return tile ^ differ ^ differ << shift;
}

static u64 ks0108_transpose(u64 tile)
{
	tile = ks0108_exchange(tile, 0x00aa00aa00aa00aaULL, 7);
	tile = ks0108_exchange(tile, 0x0000cccc0000ccccULL, 14);
	return ks0108_exchange(tile, 0x00000000f0f0f0f0ULL, 28);
}

/* Put the tile whose first pixel is (x, y) where it belongs on the glass. */
static void ks0108_place_tile(const struct ks0108_format *format, u64 tile, u32 x, u32 y,
			      u64 *columns)
{
	bool flip_x = format->rotation == 90 || format->rotation == 180;
	bool flip_y = format->rotation >= 180;
	unsigned int i;

	/* A byte must be part of a column. Turned sideways, a row of pixels already is. */
	if (format->rotation % 180)
		swap(x, y);
	else
		tile = ks0108_transpose(tile);

	if (flip_y)
		y = KS0108_ROWS - KS0108_TILE - y;

	for (i = 0; i < KS0108_TILE; i++, tile >>= KS0108_TILE) {
		u32 column = flip_x ? format->chips * KS0108_COLUMNS - 1 - x - i : x + i;
		u8 dots = flip_y ? bitrev8((u8)tile) : (u8)tile;

		if (format->reversed & BIT(column / KS0108_COLUMNS))
			column ^= KS0108_COLUMNS - 1;
		columns[column] = (columns[column] & ~(0xffULL << y)) | (u64)dots << y;
	}
}

/**
 * ks0108_frame_convert() - bring a part of the glass's picture up to date
 * @format: how to read @pixels
 * @pixels: the whole framebuffer
 * @rect: the part that changed; it must lie inside
 * @columns: 64 for each chip, in the order of its RAM, the top dot in bit 0
 */
void ks0108_frame_convert(const struct ks0108_format *format, const void *pixels,
			  const struct ks0108_rect *rect, u64 *columns)
{
	u32 pitch = ks0108_frame_pitch(format);
	u32 x, y, i;

	for (y = round_down(rect->y1, KS0108_TILE); y < rect->y2; y += KS0108_TILE) {
		for (x = round_down(rect->x1, KS0108_TILE); x < rect->x2; x += KS0108_TILE) {
			const void *row = pixels + y * pitch + x * format->bpp / BITS_PER_BYTE;
			u64 tile = 0;

			for (i = 0; i < KS0108_TILE; i++, row += pitch)
				tile |= (u64)ks0108_tile_row(format, row, i) << i * KS0108_TILE;
			ks0108_place_tile(format, format->invert ? ~tile : tile, x, y, columns);
		}
	}
}
