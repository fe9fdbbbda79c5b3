// SPDX-License-Identifier: GPL-2.0-only
/* An icon file has several sizes of one picture, each a PNG or a kind of BMP. Pick one. */
#include <endian.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/input.h"
#include "picture/scale.h"

#define COUNT_AT	4
#define HEADER_SIZE	6

struct entry {
	uint8_t width, height;	/* 0 stands for 256 */
	uint8_t colours, reserved;
	uint16_t planes, bits;
	uint32_t size, offset;
};

struct bitmap {
	uint32_t header_size, width, height;	/* the height includes that of the mask */
	uint16_t planes, bits;
	uint32_t compression, more[5];
};

struct bgra {
	uint8_t blue, green, red, alpha;
};

/*
 * Score one of the icon's sizes. The largest that fits is best, or the smallest if none fits. Among
 * equal sizes, the one with the most colours wins.
 */
static int merit(const struct entry *entry, const struct picture *picture)
{
	int width = entry->width ?: 256, height = entry->height ?: 256;
	bool fits = width <= picture->room_width && height <= picture->room_height;

	return (fits ? width * height : -width * height) * 256 + (uint8_t)le16toh(entry->bits);
}

/*
 * Read a 32-bit bitmap by its alpha channel. GraphicsMagick would use the mask instead, which is
 * often left empty. Returns false if the bitmap has no alpha.
 */
static bool read_with_alpha(const struct input *input, const uint8_t *data, size_t size,
			    struct picture *picture)
{
	struct bitmap bitmap = { };
	const struct bgra *in = (const void *)(data + sizeof(bitmap));
	unsigned long width, height;
	struct scaler scaler;
	struct pixel *row;
	bool any = false;

	memcpy(&bitmap, data, MIN(size, sizeof(bitmap)));
	width = le32toh(bitmap.width);
	height = le32toh(bitmap.height) / 2;
	if (le32toh(bitmap.header_size) != sizeof(bitmap) || le16toh(bitmap.bits) != 32 ||
	    bitmap.compression || sizeof(bitmap) + (double)width * height * sizeof(*in) > size)
		return false;

	input_check_size(input, width, height);
	for (size_t i = 0; i < width * height; i++)
		any |= in[i].alpha;
	if (!any)
		return false;

	row = input_alloc(input, width, sizeof(*row));
	scaler_start(&scaler, width, height, picture, false);
	for (unsigned long y = height; y--;) {
		for (unsigned long x = 0; x < width; x++, in++)
			row[x] = (struct pixel){ luminance(in->red, in->green, in->blue),
						 in->alpha };
		scaler_add(&scaler, y, row);
	}
	scaler_finish(&scaler, UPRIGHT, picture);
	free(row);

	return true;
}

void read_ico(const struct input *input, struct picture *picture)
{
	size_t size, offset, length;
	uint8_t *data = (uint8_t *)input_slurp(input, &size);
	size_t count = size > HEADER_SIZE ? data[COUNT_AT] | data[COUNT_AT + 1] << 8 : 0;
	struct input inner = *input;
	struct entry entry, best = { };

	if (!count || HEADER_SIZE + count * sizeof(entry) > size)
		input_broken(input, "its list of sizes is not valid");
	for (size_t i = 0; i < count; i++) {
		memcpy(&entry, data + HEADER_SIZE + i * sizeof(entry), sizeof(entry));
		if (!i || merit(&entry, picture) > merit(&best, picture))
			best = entry;
	}

	offset = le32toh(best.offset);
	length = le32toh(best.size);
	if (offset >= size || !length || length > size - offset)
		input_broken(input, "it ends too soon");

	if (starts((char *)data + offset, "\x89PNG")) {
		inner.stream = allocated(fmemopen(data + offset, length, "r"));
		read_png(&inner, picture);
		fclose(inner.stream);
	} else if (!read_with_alpha(input, data + offset, length, picture)) {
		/* GraphicsMagick reads the first size in the list, so make ours the only one. */
		data[COUNT_AT] = 1;
		data[COUNT_AT + 1] = 0;
		memcpy(data + HEADER_SIZE, &best, sizeof(best));
		inner.stream = allocated(fmemopen(data, size, "r"));
		read_magick(&inner, picture);
		fclose(inner.stream);
	}
	free(data);
}
