/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CONSOLE_LOAN_H
#define CONSOLE_LOAN_H

#include "draw/fb.h"

struct console_loan {
	bool drawing;	/* the console was showing on the panel */
	int vt;		/* a text terminal that the program may take over, or 0 */
	int keyboard;	/* the mode that its keyboard had */
};

void console_loan_prepare(struct console_loan *loan, const struct fb *panel);
void console_loan_begin(const struct console_loan *loan, const struct fb *panel);
void console_loan_mend_terminal(const struct console_loan *loan);
void console_loan_end(const struct fb *panel);

#endif
