/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHAPE_H
#define SHAPE_H

#include "ctl.h"

/* How many chips a module has, and how they are selected. */
struct shape {
	const char *name;	/* the shape's parameter; "" for 128x64 with two select lines */
	int chips, lines;
	bool decoded;
	unsigned int patterns[MAX_CHIPS];
};

/* In these functions, @params is a string as params_check() returns it. */
const struct shape *shape_of(const char *params);
bool shape_is_active_low(const char *params);
unsigned int shape_select(const char *params, int chip);
struct glass shape_glass(const char *params);
const char *shape_strip(const char *params);
void shape_check_size(const char *params);

const struct shape *shape_with_lines(int lines);

#endif
