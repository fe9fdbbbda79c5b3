/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PLAIN_H
#define PLAIN_H

#include "draw/utf8.h"

#define PLAIN_MOST	2

/* Start with all zeros. */
struct plain {
	struct utf8 utf8;
	enum { TEXT, ESCAPE, CONTROL, STRING } state;
};

int plain_take(struct plain *plain, int byte, wchar_t *characters);

#endif
