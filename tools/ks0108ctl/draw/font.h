/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FONT_H
#define FONT_H

#include <linux/kd.h>

#include "ctl.h"

/* In KDFONTOP's layout each glyph has this many rows, used or not, and at most as many columns. */
#define FONT_ROWS	32

/* A console font. Unused parts are zero, so that equal fonts have equal bytes. */
struct font {
	uint32_t width, height, count, mapped;
	uint8_t glyphs[512 * FONT_ROWS * FONT_ROWS / 8];
	struct unipair map[4096];	/* in the order of the characters */
};

/* Some glyphs of our font as they look: '#' is a dot, and a space ends each glyph's row. */
struct font_strip {
	const wchar_t *characters;
	const char *rows[8];
};

extern const struct font_strip font_strips[];

const struct font *font_small(void);
void font_sort(struct font *font);
int font_find(const struct font *font, wchar_t character);
bool font_dot(const struct font *font, int place, int x, int y);

/* psf.c */
const struct font *font_load(const char *name);

#endif
