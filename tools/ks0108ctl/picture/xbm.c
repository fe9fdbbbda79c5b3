// SPDX-License-Identifier: GPL-2.0-only
/*
 * XBM, which is C source. Arduino's libraries declare its array in many ways that
 * other readers refuse, so only the two sizes and the numbers count here.
 */
#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/input.h"
#include "picture/scale.h"

#define GAP		", \t\r\n"
#define MOST_SIZES	8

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

/* The value of a "#define" whose name ends like this, after skipping some of them; or 0. */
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

	if (*start == '}' || !*start)
		input_broken(input, "it has too few numbers for its size");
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

/* A sketch may define the screen's size too. Returns which size suits the array, or else 0. */
static int choose_size(const char *text, size_t count, int bits)
{
	for (int n = 0; count && n < MOST_SIZES; n++)
		if (howmany(defined(text, "width", n), bits) * defined(text, "height", n) == count)
			return n;

	return 0;
}

/* A 1 is a dot switched on, as Arduino's libraries draw it. */
void read_xbm(const struct input *input, struct picture *picture)
{
	unsigned long width, height, word = 0;
	struct scaler scaler;
	struct pixel *row;
	char *text, *at;
	size_t size;
	int bits, nth;

	text = input_slurp(input, &size);
	blank_comments(text);
	at = strchr(text, '{');
	if (!at)
		input_broken(input, "it has no array");
	/* The format's first version has words. */
	bits = memmem(text, at - text, " short ", strlen(" short ")) ? 16 : 8;

	nth = choose_size(text, count_numbers(++at), bits);
	width = defined(text, "width", nth);
	height = defined(text, "height", nth);
	input_check_size(input, width, height);

	row = input_alloc(input, width, sizeof(*row));
	scaler_start(&scaler, width, height, picture, false);
	for (unsigned long y = 0; y < height; y++) {
		for (unsigned long x = 0; x < width; x++) {
			if (!(x % bits))
				word = next_number(input, &at, bits);
			row[x] = (struct pixel){ word >> x % bits & 1 ? WHITE : 0, OPAQUE };
		}
		scaler_add(&scaler, y, row);
	}
	if (isdigit((unsigned char)at[strspn(at, GAP)]))
		input_broken(input, "it has too many numbers for its size");

	scaler_finish(&scaler, UPRIGHT, picture);
	free(row);
	free(text);
}
