// SPDX-License-Identifier: GPL-2.0-only
/* Laying text out: lines wrap between words, and the page scrolls when it is full. */
#include <wchar.h>

#include "draw/page.h"
#include "draw/utf8.h"

#define TAB	8

void page_clear(struct page *page)
{
	wmemset(page->cells, ' ', page->columns * page->rows);
	page->column = 0;
	page->row = 0;
	page->wrapped = false;
}

/* Returns false if not even one character fits. */
bool page_start(struct page *page, const struct screen *screen, const struct font *font, int scale)
{
	page->font = font;
	page->scale = scale;
	page->columns = screen->width / (font->width * scale);
	page->rows = screen->height / (font->height * scale);
	page_clear(page);

	return page->columns && page->rows;
}

/* Scroll only once there is something for the new line, so that the last row gets used. */
static wchar_t *current_line(struct page *page)
{
	int kept = (page->rows - 1) * page->columns;

	if (page->row == page->rows) {
		wmemmove(page->cells, page->cells + page->columns, kept);
		wmemset(page->cells + kept, ' ', page->columns);
		page->row--;
	}

	return page->cells + page->row * page->columns;
}

static void end_line(struct page *page)
{
	current_line(page);
	page->row++;
	page->column = 0;
}

/* The line is full. Take its last word along, unless that is all of it. */
static void wrap(struct page *page)
{
	wchar_t *line = current_line(page), word[MAX_CHIPS * CHIP_DOTS];
	int start = page->columns, length;

	while (start && line[start - 1] != ' ')
		start--;
	length = start ? page->columns - start : 0;

	wmemcpy(word, line + start, length);
	wmemset(line + start, ' ', length);
	end_line(page);
	wmemcpy(current_line(page), word, length);
	page->column = length;
}

void page_put(struct page *page, wchar_t character)
{
	if (character == '\n') {
		if (!page->wrapped)
			end_line(page);
		page->wrapped = false;
	} else if (character == '\t') {
		do
			page_put(page, ' ');
		while (page->column % TAB && page->column < page->columns);
	} else if (character == ' ' && page->column == page->columns) {
		end_line(page);
		page->wrapped = true;
	} else if (character != ' ' || !page->wrapped) {
		if (page->column == page->columns)
			wrap(page);
		current_line(page)[page->column++] = character;
		page->wrapped = false;
	}
}

/* As on the console, a character that the font lacks is a question mark in reverse. */
static void draw_cell(const struct page *page, int cell, struct screen *screen)
{
	const struct font *font = page->font;
	int width = font->width * page->scale, height = font->height * page->scale;
	uint8_t *pixels = screen->pixels + cell / page->columns * height * screen->width +
			  cell % page->columns * width;
	int place = font_find(font, page->cells[cell]);
	bool lacking = place < 0 || page->cells[cell] == UTF8_INVALID;

	if (lacking)
		place = font_find(font, '?');
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			if ((place >= 0 && font_dot(font, place, x / page->scale,
						    y / page->scale)) != lacking)
				pixels[y * screen->width + x] ^= WHITE;
}

void page_draw(const struct page *page, bool invert, struct screen *screen)
{
	memset(screen->pixels, invert ? WHITE : 0, sizeof(screen->pixels));
	for (int cell = 0; cell < page->columns * page->rows; cell++)
		if (page->cells[cell] != ' ')
			draw_cell(page, cell, screen);
}

void page_draw_note(struct screen *screen, const char *ascii)
{
	struct page page;

	if (!page_start(&page, screen, font_small(), 1))
		return;

	while (*ascii)
		page_put(&page, *ascii++);
	page_draw(&page, false, screen);
}
