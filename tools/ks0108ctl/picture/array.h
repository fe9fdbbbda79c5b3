/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ARRAY_H
#define ARRAY_H

#include "picture/input.h"

/* A picture that is stored as an array of numbers in C source. */
struct array {
	const char *text;	/* the whole file */
	const char *code;	/* the same with blanks in place of the comments */
	size_t from, to;	/* the offsets of the previous array's end, and of this one's '{' */
	const char *name;
	const char *others;	/* for error messages: advice about the file's other arrays */
	int bits;		/* the bits in each number */
	size_t count;
	uint16_t *numbers;
};

/* How an array's numbers make a picture. */
struct array_shape {
	unsigned long width, height;
	enum packing packing;
	int skip;		/* how many numbers come before the dots */
};

/* array.c */
void array_read(const struct input *input, const char *name, struct array *array);

/* array-shape.c */
struct array_shape array_shape(const struct input *input, const struct array *array,
			       const struct picture *picture);

#endif
