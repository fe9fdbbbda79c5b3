// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which way up a camera has stored a picture. EXIF data is laid out like a TIFF file: a byte order
 * mark, the offset of a table, and in that table one entry for each tag.
 */
#include "picture/input.h"
#include "picture/scale.h"

#define TABLE_OFFSET_AT	4
#define ENTRY_SIZE	12
#define TYPE_AT		2
#define VALUE_AT	8
#define TAG_ORIENTATION	0x112
#define TYPE_SHORT	3
#define TYPE_LONG	4

/* Returns the number of @bytes at offset @at, or 0 if that is outside the data. */
static uint32_t number_at(const uint8_t *exif, size_t size, uint64_t at, int bytes)
{
	uint32_t number = 0;

	for (int i = 0; i < bytes && at + bytes <= size; i++)
		number = number << 8 | exif[at + (*exif == 'M' ? i : bytes - 1 - i)];

	return number;
}

/* Returns the orientation that @exif gives, or UPRIGHT if it gives none. */
int exif_orientation(const uint8_t *exif, size_t size)
{
	uint64_t at;

	if (size > sizeof(EXIF_HEADER) && !memcmp(exif, EXIF_HEADER, sizeof(EXIF_HEADER))) {
		exif += sizeof(EXIF_HEADER);
		size -= sizeof(EXIF_HEADER);
	}
	if (size < 4 || (memcmp(exif, "II*\0", 4) && memcmp(exif, "MM\0*", 4)))
		return UPRIGHT;

	at = number_at(exif, size, TABLE_OFFSET_AT, 4) + 2ULL;
	for (int left = number_at(exif, size, at - 2, 2); left; left--, at += ENTRY_SIZE) {
		int type = number_at(exif, size, at + TYPE_AT, 2);
		uint32_t value = number_at(exif, size, at + VALUE_AT,
					   type == TYPE_LONG ? 4 : type == TYPE_SHORT ? 2 : 1);

		if (number_at(exif, size, at, 2) == TAG_ORIENTATION)
			return value >= UPRIGHT && value <= ORIENTATIONS ? value : UPRIGHT;
	}

	return UPRIGHT;
}
