/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_FRAME_H
#define KS0108_FRAME_H

#include <linux/limits.h>
#include <linux/math.h>
#include <linux/types.h>

#include "chip.h"

/**
 * struct ks0108_format - how pixels become dots
 * @width: the width of the glass in dots, a multiple of 8. Each chip drives 64 columns.
 * @height: the height of the glass, a multiple of 8. Beyond 64 there is a second row of chips.
 * @rotation: 0, 90, 180 or 270; the picture is turned this far clockwise
 * @reversed: bit n is set if the columns of chip n run right to left
 * @bpp: bits per pixel: 1, 8 (grey), 16 (RGB565) or 32 (XRGB8888)
 * @pitch: the bytes from one row to the next, or 0 if the rows are packed
 * @invert: a black pixel switches its dot on, instead of a white one
 * @dither: shades are dithered, not cut at half brightness
 */
struct ks0108_format {
	u32 width;
	u32 height;
	u32 rotation;
	u32 reversed;
	u32 bpp;
	u32 pitch;
	bool invert;
	bool dither;
};

/* A rectangle in pixels. It includes x1 and y1, but not x2 and y2. */
struct ks0108_rect {
	u32 x1, y1, x2, y2;
};

static inline u32 ks0108_frame_chips_across(const struct ks0108_format *format)
{
	return DIV_ROUND_UP(format->width, KS0108_COLUMNS);
}

static inline u32 ks0108_frame_chips(const struct ks0108_format *format)
{
	return ks0108_frame_chips_across(format) * DIV_ROUND_UP(format->height, KS0108_ROWS);
}

/* Returns a mask of the chip's rows that lie beyond the glass, with the top row in bit 0. */
static inline u64 ks0108_frame_hidden_rows(const struct ks0108_format *format, unsigned int chip)
{
	u32 rows = format->height - chip / ks0108_frame_chips_across(format) * KS0108_ROWS;

	return rows < KS0108_ROWS ? U64_MAX << rows : 0;
}

/* The next two functions give the picture's size, which is that of the glass after rotation. */
static inline u32 ks0108_frame_width(const struct ks0108_format *format)
{
	return format->rotation % 180 ? format->height : format->width;
}

static inline u32 ks0108_frame_height(const struct ks0108_format *format)
{
	return format->rotation % 180 ? format->width : format->height;
}

static inline u32 ks0108_frame_pitch(const struct ks0108_format *format)
{
	return format->pitch ?: ks0108_frame_width(format) * format->bpp / BITS_PER_BYTE;
}

#define KS0108_HALF_BRIGHT	128

/* The weights are those of BT.601, in 256ths. They add up to 256, so white stays 255. */
static inline u8 ks0108_luminance(u8 red, u8 green, u8 blue)
{
	return (77 * red + 150 * green + 29 * blue) >> 8;
}

void ks0108_frame_convert(const struct ks0108_format *format, const void *pixels,
			  const struct ks0108_rect *rect, u64 *columns);

#endif
