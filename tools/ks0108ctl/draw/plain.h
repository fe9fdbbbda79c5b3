/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PLAIN_H
#define PLAIN_H

#include "draw/utf8.h"

#define PLAIN_MOST	3

/* What two kinds of escape sequence become: clear the screen, and the rest of the line. */
#define PLAIN_CLEAR	1
#define PLAIN_ERASE	2

/* Start with all zeros. */
struct plain {
	struct utf8 utf8;
	enum { TEXT, ESCAPE, CHARSET, CONTROL, STRING } state;
	char numbers[4];	/* how those of a control sequence begin */
	bool home;		/* the cursor was just sent to the top left */
	bool wipe;		/* the whole line is to be erased, if a CR follows */
};

int plain_take(struct plain *plain, int byte, wchar_t *characters);

#endif
