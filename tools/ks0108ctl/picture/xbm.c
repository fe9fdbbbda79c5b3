// SPDX-License-Identifier: GPL-2.0-only
/* The dots of XBM, and of other arrays in C source. */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/array.h"
#include "picture/scale.h"

static bool dot(const struct array *array, const struct array_shape *shape, unsigned long x,
		unsigned long y)
{
	const uint16_t *numbers = array->numbers + shape->skip;
	int bits = array->bits;

	if (shape->packing == PACKING_PAGES)
		return numbers[y / bits * shape->width + x] >> y % bits & 1;

	return numbers[y * howmany(shape->width, bits) + x / bits] >>
	       (shape->packing == PACKING_GFX ? bits - 1 - x % bits : x % bits) & 1;
}

static void warn_of_guess(const struct input *input, enum packing packing)
{
	static const char *const names[] = { "xbm", "gfx", "pages" };
	int guess = packing - PACKING_XBM;

	warnx("%s does not say how its bits are ordered. If it looks scrambled, add\n"
	      "--layout %s or --layout %s; if not, --layout %s", input->name,
	      names[(guess + 1) % 3], names[(guess + 2) % 3], names[guess]);
}

/* A 1 is a dot switched on, as Arduino's libraries draw it. */
void read_xbm(const struct input *input, struct picture *picture)
{
	struct array_shape shape;
	struct scaler scaler;
	struct array array;
	struct pixel *row;

	array_read(input, picture->array.name, &array);
	/* Only the array's name or the file's name shows that an array is in XBM's bit order. */
	if (!picture->array.packing &&
	    (strstr(array.name, "_bits") || strcasestr(array.name, "xbm") ||
	     !strcasecmp(strrchr(input->name, '.') ?: "", ".xbm")))
		picture->array.packing = PACKING_XBM;

	shape = array_shape(input, &array, picture);
	input_check_size(input, shape.width, shape.height);
	if (!picture->array.packing)
		warn_of_guess(input, shape.packing);

	row = input_alloc(input, shape.width, sizeof(*row));
	scaler_start(&scaler, shape.width, shape.height, picture, false);
	for (unsigned long y = 0; y < shape.height; y++) {
		for (unsigned long x = 0; x < shape.width; x++)
			row[x] = (struct pixel){ dot(&array, &shape, x, y) * WHITE, OPAQUE };
		scaler_add(&scaler, y, row);
	}

	scaler_finish(&scaler, UPRIGHT, picture);
	free(row);
}
