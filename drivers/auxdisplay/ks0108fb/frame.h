/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_FRAME_H
#define KS0108_FRAME_H

#include <linux/types.h>

#include "chip.h"

/**
 * struct ks0108_format - how pixels become dots
 * @chips: the glass is 64 dots wide for each
 * @rotation: 0, 90, 180 or 270; the picture is turned this far clockwise
 * @reversed: bit n is set if the columns of chip n run right to left
 * @bpp: 1, 8 (grey), 16 (RGB565) or 32 (XRGB8888)
 * @pitch: the bytes from one row to the next, or 0 if the rows are packed
 * @invert: black is a dot on
 * @dither: shades are dithered, not cut at half brightness
 */
struct ks0108_format {
	u32 chips;
	u32 rotation;
	u32 reversed;
	u32 bpp;
	u32 pitch;
	bool invert;
	bool dither;
};

/* In pixels; the second corner lies outside. */
struct ks0108_rect {
	u32 x1, y1, x2, y2;
};

static inline u32 ks0108_frame_width(const struct ks0108_format *format)
{
	return format->rotation % 180 ? KS0108_ROWS : format->chips * KS0108_COLUMNS;
}

static inline u32 ks0108_frame_height(const struct ks0108_format *format)
{
	return format->rotation % 180 ? format->chips * KS0108_COLUMNS : KS0108_ROWS;
}

static inline u32 ks0108_frame_pitch(const struct ks0108_format *format)
{
	return format->pitch ?: ks0108_frame_width(format) * format->bpp / BITS_PER_BYTE;
}

#define KS0108_HALF_BRIGHT	128

/* BT.601's weights in 256ths. They add up to 256, so white stays 255. */
static inline u8 ks0108_luminance(u8 red, u8 green, u8 blue)
{
	return (77 * red + 150 * green + 29 * blue) >> 8;
}

void ks0108_frame_convert(const struct ks0108_format *format, const void *pixels,
			  const struct ks0108_rect *rect, u64 *columns);

#endif
