/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PAGE_H
#define PAGE_H

#include "draw/face.h"

#define PAGE_ROOM	16384

/* How text is laid out on the screen. */
struct layout {
	struct face *face;
	int scale;
	int width, height;
	enum align align;
	enum overflow overflow;
	bool invert;
};

/* The lines that are on a screen, as they were written: not yet wrapped. */
struct page {
	const struct layout *layout;
	int length;
	int line;	/* where the last line starts */
	int cursor;	/* where the next character goes */
	wchar_t text[PAGE_ROOM];
};

void page_clear(struct page *page);
void page_put(struct page *page, wchar_t character);

/* layout.c */
int layout_rows(const struct layout *layout);
int layout_next_row(const struct page *page, int start);
int layout_draw(const struct page *page, int steps, struct screen *screen);
void layout_draw_note(struct screen *screen, const char *ascii);

#endif
