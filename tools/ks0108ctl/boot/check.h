/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CHECK_H
#define CHECK_H

#include "boot/params.h"

/* These two return NULL if all is well. */
const char *check_value(int id, const char *value);
const char *check_together(const struct params *params);

/* These two exit if it is not. */
const struct params *check_given(const char *given);
void check_complete(const struct params *params);

#endif
