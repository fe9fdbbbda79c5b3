// SPDX-License-Identifier: GPL-2.0-only
/*
 * XBM and other arrays in C source. Arduino's libraries declare them in many ways that
 * other readers refuse, so only the two sizes and the numbers count here.
 */
#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/input.h"
#include "picture/scale.h"

#define GAP		", \t\r\n"
#define MOST_SIZES	8

struct array {
	enum packing packing;
	int bits;	/* the bits in each number */
	unsigned long width, height;
};

static void blank_comments(char *text)
{
	while ((text = strchr(text, '/'))) {
		const char *end = text[1] == '*' ? strstr(text + 2, "*/") : NULL;
		size_t length = text[1] == '/' ? strcspn(text, "\r\n") : 1;

		if (end)
			length = end + 2 - text;
		text = (char *)memset(text, ' ', length) + length;
	}
}

/*
 * Returns the value of a "#define" whose name has this @ending, or 0. The first @skip such
 * definitions are passed over.
 */
static unsigned long defined(const char *text, const char *ending, int skip)
{
	while ((text = strstr(text, "#define"))) {
		size_t length;

		text += strlen("#define");
		text += strspn(text, " \t");
		length = strcspn(text, " \t\r\n");
		if (length >= strlen(ending) &&
		    !strncasecmp(text + length - strlen(ending), ending, strlen(ending)) && !skip--)
			return strtoul(text + length + strspn(text + length, " \t("), NULL, 10);
	}

	return 0;
}

static unsigned long next_number(const struct input *input, char **at, int bits)
{
	unsigned long number;
	char *start = *at + strspn(*at, GAP);
	int base = 0;

	if (*start == 'B' || !strncasecmp(start, "0b", 2)) {
		start += *start == 'B' ? 1 : 2;
		base = 2;
	}

	number = strtoul(start, at, base);
	if (!isdigit((unsigned char)*start) || number >> bits)
		input_broken(input, format("'%.*s' is not a number of %d bits",
					   (int)MIN(strcspn(start, GAP "}"), 20), start, bits));

	return number;
}

static size_t count_numbers(const char *at)
{
	size_t count = 0;

	for (; at += strspn(at, GAP), *at && *at != '}'; at += strcspn(at, GAP "}"))
		count++;

	return count;
}

static double numbers_for(const struct array *array)
{
	if (array->packing == PACKING_PAGES)
		return (double)array->width * howmany(array->height, array->bits);

	return (double)howmany(array->width, array->bits) * array->height;
}

/*
 * Find the width and height that fit an array of @count numbers. A sketch may define several sizes,
 * such as the screen's too. An array that fills the whole screen needs no size.
 */
static void choose_size(const struct input *input, const char *text, size_t count,
			const struct picture *picture, struct array *array)
{
	for (int n = 0; n < MOST_SIZES; n++) {
		array->width = defined(text, "width", n);
		array->height = defined(text, "height", n);
		if (count && numbers_for(array) == count)
			return;
	}

	array->width = defined(text, "width", 0);
	array->height = defined(text, "height", 0);
	if (array->width && array->height) {
		input_check_size(input, array->width, array->height);
		input_broken(input, format("it has too %s numbers for its size%s",
					   count < numbers_for(array) ? "few" : "many",
					   picture->packing ? "" : ", or needs --layout pages"));
	}

	array->width = picture->room_width;
	array->height = picture->room_height;
	if (numbers_for(array) != count)
		errx(BAD_PICTURE, "%s has no size. If it is XBM, put lines like these at its top:\n"
		     "  #define picture_width 128\n  #define picture_height 64", input->name);
}

static bool dot(const struct array *array, const uint16_t *numbers, unsigned long x,
		unsigned long y)
{
	int bits = array->bits;

	if (array->packing == PACKING_PAGES)
		return numbers[y / bits * array->width + x] >> y % bits & 1;

	return numbers[y * howmany(array->width, bits) + x / bits] >>
	       (array->packing == PACKING_GFX ? bits - 1 - x % bits : x % bits) & 1;
}

/* A 1 is a dot switched on, as Arduino's libraries draw it. */
void read_xbm(const struct input *input, struct picture *picture)
{
	struct array array = { .packing = picture->packing };
	struct scaler scaler;
	size_t size, count;
	uint16_t *numbers;
	struct pixel *row;
	char *text, *at;

	text = input_slurp(input, &size);
	blank_comments(text);
	at = strchr(text, '{');
	if (!at && defined(text, "width", 0))
		input_broken(input, "it has no array");
	if (!at || !(defined(text, "width", 0) || memchr(text, '[', at - text)))
		input_unknown(input->name);
	/* The first version of XBM has 16-bit numbers, which it declares as short. */
	array.bits = memmem(text, at - text, " short ", strlen(" short ")) ? 16 : 8;
	size = at++ - text;

	count = count_numbers(at);
	numbers = input_alloc(input, count + 1, sizeof(*numbers));
	for (size_t i = 0; i < count; i++)
		numbers[i] = next_number(input, &at, array.bits);
	choose_size(input, text, count, picture, &array);
	input_check_size(input, array.width, array.height);
	/* Only the array's name or the file's name shows that an array is in XBM's bit order. */
	if (!array.packing && !memmem(text, size, "_bits", strlen("_bits")) &&
	    strcasecmp(strrchr(input->name, '.') ?: "", ".xbm"))
		warnx("%s is not plainly XBM. If it looks scrambled, add\n"
		      "--layout gfx or --layout pages; if not, --layout xbm", input->name);

	row = input_alloc(input, array.width, sizeof(*row));
	scaler_start(&scaler, array.width, array.height, picture, false);
	for (unsigned long y = 0; y < array.height; y++) {
		for (unsigned long x = 0; x < array.width; x++)
			row[x] = (struct pixel){ dot(&array, numbers, x, y) * WHITE, OPAQUE };
		scaler_add(&scaler, y, row);
	}

	scaler_finish(&scaler, UPRIGHT, picture);
	free(numbers);
	free(row);
	free(text);
}
