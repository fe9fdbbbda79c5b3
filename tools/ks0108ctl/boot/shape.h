/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHAPE_H
#define SHAPE_H

#include "boot/params.h"

/* How many chips a module has, and how they are selected. */
struct shape {
	int param;		/* P_NONE for 128x64 with two select lines */
	int chips, lines;
	bool decoded;
	unsigned int patterns[MAX_CHIPS];
};

const struct shape *shape_of(const struct params *params);
const struct shape *shape_with_lines(int lines);
bool shape_is_active_low(const struct params *params);
unsigned int shape_select(const struct params *params, int chip);
struct glass shape_glass(const struct params *params);
const struct params *shape_strip(const struct params *params);
const char *shape_conflict(const struct params *params);
void shape_check_size(const struct params *params);

#endif
