/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LOAN_H
#define LOAN_H

#include "console/loan.h"
#include "draw/fb.h"

/* A panel that a program is to have, and how it was before. */
struct loan {
	struct fb fb;
	const struct options *options;
	struct console_loan console;
	char *folder;	/* made for XDG_RUNTIME_DIR, or NULL */
	bool had_module;
	bool blanked;
	bool dithered;
	ssize_t size;
	uint8_t pixels[2 * 4 * MAX_PIXELS];
};

void loan_prepare(struct loan *loan, const struct options *options);
void loan_begin(const struct loan *loan);
void loan_end(void *loan);

#endif
