// SPDX-License-Identifier: GPL-2.0-only
/*
 * Converting pixels into the chips' columns, with depth, rotation and inversion. No I/O.
 *
 * The conversion works on tiles of 8x8 dots. A tile is a u64, with dot (x, y) in bit 8 * y + x.
 */
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/swab.h>

#include "frame.h"

#define KS0108_TILE	8

/*
 * Shades this near to black or white are not dithered, so that the backgrounds of most themes are
 * not speckled.
 */
#define KS0108_PLAIN	40

/* The lowest luminance that sets a dot whose rank in the dither matrix is @rank, 0 to 63. */
#define KS0108_LEAST(rank)	(KS0108_PLAIN + 1 + ((rank) * (254 - 2 * KS0108_PLAIN) + 31) / 63)
#define KS0108_RANKS(a, b, c, d, e, f, g, h) { \
	KS0108_LEAST(a), KS0108_LEAST(b), KS0108_LEAST(c), KS0108_LEAST(d), \
	KS0108_LEAST(e), KS0108_LEAST(f), KS0108_LEAST(g), KS0108_LEAST(h) }

/* Bayer's 8x8 matrix. */
static const u8 ks0108_dither[KS0108_TILE][KS0108_TILE] = {
	KS0108_RANKS(0, 32,  8, 40,  2, 34, 10, 42),
	KS0108_RANKS(48, 16, 56, 24, 50, 18, 58, 26),
	KS0108_RANKS(12, 44,  4, 36, 14, 46,  6, 38),
	KS0108_RANKS(60, 28, 52, 20, 62, 30, 54, 22),
	KS0108_RANKS(3, 35, 11, 43,  1, 33,  9, 41),
	KS0108_RANKS(51, 19, 59, 27, 49, 17, 57, 25),
	KS0108_RANKS(15, 47,  7, 39, 13, 45,  5, 37),
	KS0108_RANKS(63, 31, 55, 23, 61, 29, 53, 21),
};

static const u8 ks0108_threshold[KS0108_TILE] = { [0 ... KS0108_TILE - 1] = KS0108_HALF_BRIGHT };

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

static __always_inline u8 ks0108_shade(const void *row, unsigned int x, u32 bpp)
{
	if (bpp == 8)
		return ((const u8 *)row)[x];
	if (bpp == 16)
		return ks0108_rgb565_luminance(((const u16 *)row)[x]);

	return ks0108_xrgb8888_luminance(((const u32 *)row)[x]);
}

/* This function is inlined for each depth, so that the inner loop does not test the depth. */
static __always_inline u64 ks0108_read_tile_at(u32 bpp, const void *row, u32 pitch, bool dither)
{
	unsigned int x, y;
	u64 tile = 0;

	for (y = 0; y < KS0108_TILE; y++, row += pitch) {
		const u8 *least = dither ? ks0108_dither[y] : ks0108_threshold;
		unsigned int dots = 0;

		if (bpp == 1) {
			dots = *(const u8 *)row;
		} else {
#pragma GCC unroll 8
			for (x = 0; x < KS0108_TILE; x++)
				dots |= (ks0108_shade(row, x, bpp) >= least[x]) << x;
		}
		tile |= (u64)dots << y * KS0108_TILE;
	}

	return tile;
}

static u64 ks0108_read_tile(const struct ks0108_format *format, const void *first, u32 pitch)
{
	switch (format->bpp) {
	case 1:
		return ks0108_read_tile_at(1, first, pitch, false);
	case 8:
		return ks0108_read_tile_at(8, first, pitch, format->dither);
	case 16:
		return ks0108_read_tile_at(16, first, pitch, format->dither);
	default:
		return ks0108_read_tile_at(32, first, pitch, format->dither);
	}
}

/* Exchange the bits under @mask with the bits that are @shift places higher. */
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

static u64 ks0108_reverse_each_byte(u64 tile)
{
	tile = ks0108_exchange(tile, 0x5555555555555555ULL, 1);
	tile = ks0108_exchange(tile, 0x3333333333333333ULL, 2);
	return ks0108_exchange(tile, 0x0f0f0f0f0f0f0f0fULL, 4);
}

/* Put the tile whose first pixel is (x, y) where it belongs on the glass. */
static void ks0108_place_tile(const struct ks0108_format *format, u64 tile, u32 x, u32 y,
			      u64 *columns)
{
	bool flip_x = format->rotation == 90 || format->rotation == 180;
	bool flip_y = format->rotation >= 180;
	unsigned int i;

	/*
	 * Each byte of the tile must become part of a column on the glass. If the picture is turned
	 * sideways, a row of pixels is a column already, so no transposing is needed.
	 */
	if (format->rotation % 180)
		swap(x, y);
	else
		tile = ks0108_transpose(tile);

	if (flip_y) {
		y = format->height - KS0108_TILE - y;
		tile = ks0108_reverse_each_byte(tile);
	}

	if (flip_x) {
		x = format->width - KS0108_TILE - x;
		tile = swab64(tile);
	}

	if (y >= KS0108_ROWS) {
		y -= KS0108_ROWS;
		x += round_up(format->width, KS0108_COLUMNS);
	}

	if (format->reversed & BIT(x / KS0108_COLUMNS)) {
		x ^= KS0108_COLUMNS - KS0108_TILE;
		tile = swab64(tile);
	}

	for (i = x; i < x + KS0108_TILE; i++, tile >>= KS0108_TILE)
		columns[i] = (columns[i] & ~(0xffULL << y)) | (tile & 0xff) << y;
}

/**
 * ks0108_frame_convert() - convert a part of a picture into the chips' columns
 * @format: how to read @pixels
 * @pixels: the whole picture
 * @rect: the part that changed, which must lie inside the picture
 * @columns: the result: 64 columns for each chip, in the order of its RAM, the top dot in bit 0
 */
void ks0108_frame_convert(const struct ks0108_format *format, const void *pixels,
			  const struct ks0108_rect *rect, u64 *columns)
{
	u32 pitch = ks0108_frame_pitch(format);
	u32 x, y;

	for (y = round_down(rect->y1, KS0108_TILE); y < rect->y2; y += KS0108_TILE) {
		for (x = round_down(rect->x1, KS0108_TILE); x < rect->x2; x += KS0108_TILE) {
			const void *first = pixels + y * pitch + x * format->bpp / BITS_PER_BYTE;
			u64 tile = ks0108_read_tile(format, first, pitch);

			ks0108_place_tile(format, format->invert ? ~tile : tile, x, y, columns);
		}
	}
}
