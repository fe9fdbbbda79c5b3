// SPDX-License-Identifier: GPL-2.0-only
/* Conversion, against a dot-at-a-time reading of the manual. */
#include "helpers.h"

#include "picture/frame.c"

#define MAX_COLUMNS	(KS0108_MAX_CHIPS * 64)

static void put_pixel(const struct ks0108_format *format, void *pixels, u32 x, u32 y, u32 value)
{
	u32 at = y * ks0108_frame_width(format) + x;
	u8 *bytes = pixels;

	if (format->bpp == 1)
		bytes[at / 8] = (bytes[at / 8] & ~BIT(at % 8)) | (value & 1) << at % 8;
	else
		memcpy(bytes + at * format->bpp / 8, &value, format->bpp / 8);
}

static void put_dot(const struct ks0108_format *format, u64 *columns, u32 x, u32 y, bool white)
{
	u32 right = format->width - 1, bottom = format->height - 1, chip;
	u32 xs[] = { x, right - y, right - x, y }, ys[] = { y, x, bottom - y, bottom - x };

	x = xs[format->rotation / 90];
	y = ys[format->rotation / 90];
	chip = y / 64 * (right / 64 + 1) + x / 64;
	x = chip * 64 + (format->reversed & BIT(chip) ? 63 - x % 64 : x % 64);
	y %= 64;
	columns[x] = (columns[x] & ~BIT_ULL(y)) | (u64)(white != format->invert) << y;
}

static const struct ks0108_format formats[] = {
	{ 128, 64, .bpp = 1 },
	{ 64, 64, .bpp = 1, .rotation = 90 },
	{ 192, 64, .bpp = 1, .rotation = 180, .reversed = 5 },
	{ 256, 64, .bpp = 1, .rotation = 270, .invert = true },
	{ 128, 64, .bpp = 8, .rotation = 90, .reversed = 2, .dither = true },
	{ 128, 64, .bpp = 16, .rotation = 180, .invert = true, .dither = true },
	{ 256, 64, .bpp = 32, .rotation = 270, .dither = true },
	{ 128, 64, .bpp = 32 },
	{ 160, 32, .bpp = 1, .rotation = 180, .reversed = 4 },
	{ 104, 96, .bpp = 8, .rotation = 270, .reversed = 9 },
};

static void format_name(const struct ks0108_format *format, char *name)
{
	snprintf(name, KUNIT_PARAM_DESC_SIZE, "%ux%u, %u bpp, %u degrees", format->width,
		 format->height, format->bpp, format->rotation);
}

KUNIT_ARRAY_PARAM(format, formats, format_name);

/* The whole screen first, then rectangles of any size and alignment. */
static void black_and_white_are_exact(struct kunit *test)
{
	const struct ks0108_format *format = test->param_value;
	u32 width = ks0108_frame_width(format), height = ks0108_frame_height(format), x, y;
	void *pixels = test_alloc(test, ks0108_frame_pitch(format) * height);
	u64 *got = test_alloc(test, MAX_COLUMNS * 8), *want = test_alloc(test, MAX_COLUMNS * 8);
	struct ks0108_rect rect = { 0, 0, width, height };
	struct rnd_state random;
	int round;

	prandom_seed_state(&random, 1);
	for (round = 0; round < 40; round++) {
		for (y = rect.y1; y < rect.y2; y++) {
			for (x = rect.x1; x < rect.x2; x++) {
				bool white = prandom_u32_state(&random) & 1;

				put_pixel(format, pixels, x, y, white ? U32_MAX : 0);
				put_dot(format, want, x, y, white);
			}
		}
		ks0108_frame_convert(format, pixels, &rect, got);
		KUNIT_ASSERT_EQ_MSG(test, memcmp(got, want, MAX_COLUMNS * 8), 0, "round %d", round);

		rect.x1 = prandom_u32_state(&random) % width;
		rect.y1 = prandom_u32_state(&random) % height;
		rect.x2 = rect.x1 + 1 + prandom_u32_state(&random) % (width - rect.x1);
		rect.y2 = rect.y1 + 1 + prandom_u32_state(&random) % (height - rect.y1);
	}
}

/* The dots of one tile that is all this pixel. */
static u64 flat_tile(struct kunit *test, void *pixels, u32 bpp, bool dither, u32 pixel)
{
	struct ks0108_format format = { 64, 64, .bpp = bpp, .dither = dither };
	u64 columns[8] = { }, tile = 0;
	int i;

	for (i = 0; i < 64; i++)
		put_pixel(&format, pixels, i % 8, i / 8, pixel);
	ks0108_frame_convert(&format, pixels, &(struct ks0108_rect){ 0, 0, 8, 8 }, columns);
	for (i = 0; i < 8; i++)
		tile |= columns[i] << 8 * i;

	return tile;
}

static void greys_only_ever_add_dots(struct kunit *test)
{
	void *pixels = test_alloc(test, 64 * 8);
	u64 darker = 0;
	int grey;

	for (grey = 0; grey < 256; grey++) {
		u64 tile = flat_tile(test, pixels, 8, true, grey);
		int dots = hweight64(tile);

		/* Plain up to 40 and from 215, and between them within a dot of a straight line. */
		KUNIT_EXPECT_EQ(test, dots == 0, grey <= 40);
		KUNIT_EXPECT_EQ(test, dots == 64, grey >= 215);
		KUNIT_EXPECT_LE(test, abs(175 * dots - 64 * (clamp(grey, 40, 215) - 40)), 175);
		KUNIT_EXPECT_EQ(test, darker & ~tile, 0);
		KUNIT_EXPECT_EQ(test, flat_tile(test, pixels, 8, false, grey),
				grey < 128 ? 0 : U64_MAX);
		darker = tile;
	}
}

static void colours_go_by_luminance(struct kunit *test)
{
	/* Red, green and blue are 76, 149 and 28 bright; the X of XRGB counts for nothing. */
	static const struct { u32 bpp, pixel, dots; } colours[] = {
		{ 16, 0xf800, 13 }, { 16, 0x07e0, 40 }, { 16, 0x001f, 0 }, { 16, 0xf81f, 24 },
		{ 32, 0xff0000, 13 }, { 32, 0x00ff00, 40 }, { 32, 0x0000ff, 0 },
		{ 32, 0xff00ff, 24 },
		{ 32, 0xff000000, 0 },
	};
	void *pixels = test_alloc(test, 64 * 8 * 4);
	int i;

	for (i = 0; i < ARRAY_SIZE(colours); i++) {
		u64 tile = flat_tile(test, pixels, colours[i].bpp, true, colours[i].pixel);

		KUNIT_EXPECT_EQ_MSG(test, hweight64(tile), colours[i].dots, "%x", colours[i].pixel);
	}
}

static struct kunit_case frame_cases[] = {
	KUNIT_CASE_PARAM(black_and_white_are_exact, format_gen_params),
	KUNIT_CASE(greys_only_ever_add_dots),
	KUNIT_CASE(colours_go_by_luminance),
	{ }
};

static struct kunit_suite frame_suite = {
	.name = "ks0108-frame",
	.test_cases = frame_cases,
};

kunit_test_suite(frame_suite);
