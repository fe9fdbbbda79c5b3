// SPDX-License-Identifier: GPL-2.0-only
/* PBM, PGM and PPM, which people write by hand and by script. */
#include <ctype.h>
#include <stdlib.h>

#include "picture/input.h"

static unsigned long pnm_number(const struct input *input, char **at)
{
	unsigned long number;

	while (isspace((unsigned char)**at) || **at == '#')
		*at += **at == '#' ? strcspn(*at, "\r\n") : 1;

	number = isdigit((unsigned char)**at) ? strtoul(*at, at, 10) : 0;
	if (!number)
		input_broken(input, "its header is not valid");

	return number;
}

/*
 * Rewrite a PBM/PGM/PPM header in its plainest form. After one that ends in
 * CRLF, the library would take the LF for pixels and shift the whole picture.
 */
static void tidy(const struct input *input, char *data, size_t *size)
{
	char *at = strchr(data, 'P') + 2, *end = data + *size, header[80];
	int kind = at[-1] - '0', length;
	bool bitmap = kind == 1 || kind == 4;
	unsigned long width = pnm_number(input, &at), height = pnm_number(input, &at);
	unsigned long most = bitmap ? 1 : pnm_number(input, &at);
	size_t row = bitmap ? (width + 7) / 8 : width * (kind == 6 ? 3 : 1) * (most > 255 ? 2 : 1);

	input_check_size(input, width, height);
	if (*at == '#')
		at += strcspn(at, "\r\n");
	if (at < end)
		at += starts(at, "\r\n") && (size_t)(end - at) >= row * height + 2 ? 2 : 1;

	length = sprintf(header, bitmap ? "P%d\n%lu %lu\n" : "P%d\n%lu %lu\n%lu\n", kind, width,
			 height, most);
	if (at - data < length)
		input_broken(input, "its header is not valid");

	memmove(data + length, at, end - at);
	memcpy(data, header, length);
	*size = length + (end - at);
	/* The library wants a blank after the last number of a plain file. */
	if (kind <= 3)
		data[(*size)++] = '\n';
}

void read_pnm(const struct input *input, struct picture *picture)
{
	size_t size;
	char *data = input_slurp(input, &size);

	tidy(input, data, &size);
	magick_decode(input, data, size, picture);
	free(data);
}
