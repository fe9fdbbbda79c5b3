/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PAGE_H
#define PAGE_H

#include "draw/font.h"

/* A screenful of text. */
struct page {
	const struct font *font;
	int scale;
	int columns, rows;
	int column, row;	/* where the next character goes; may be past the end */
	bool wrapped;		/* this line goes on from the one above, and is still empty */
	wchar_t cells[MAX_PIXELS];
};

bool page_start(struct page *page, const struct screen *screen, const struct font *font, int scale);
void page_clear(struct page *page);
void page_put(struct page *page, wchar_t character);
void page_draw(const struct page *page, bool invert, struct screen *screen);
void page_draw_note(struct screen *screen, const char *ascii);

#endif
