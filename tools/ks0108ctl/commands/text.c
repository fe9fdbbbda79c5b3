// SPDX-License-Identifier: GPL-2.0-only
/* Text on the panel, from the command line or as it comes down a pipe. */
#include <fcntl.h>
#include <poll.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "console/report.h"
#include "draw/fb.h"
#include "draw/page.h"
#include "draw/plain.h"

/* Lines that follow each other this closely are drawn together, but none waits for longer. */
#define PAUSE_MS	100
#define PATIENCE_MS	500

struct board {
	struct fb fb;
	struct screen screen;
	struct page page;
	struct plain plain;
	bool invert;
	bool fed;	/* the last character was a form feed */
	bool drawn;	/* there has been a screen */
	bool changed;	/* the page has text that is not on the panel yet */
	int64_t since;	/* when it got the first of that, in ms */
};

static int64_t now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

static void draw(struct board *board)
{
	if (!board->drawn) {
		fb_unblank(&board->fb);
		console_warn_if_drawing(&board->fb);
	}

	page_draw(&board->page, board->invert, &board->screen);
	fb_update(&board->fb, &board->screen);
	board->drawn = true;
	board->changed = false;
}

/* After a form feed the old screen stays until the new one has text, so nothing flickers. */
static void take(struct board *board, int byte)
{
	wchar_t characters[PLAIN_MOST];
	int count = plain_take(&board->plain, byte, characters);

	for (int i = 0; i < count; i++) {
		/* echo and print() end the form feed's line too. */
		bool spare = board->fed && characters[i] == '\n';

		board->fed = characters[i] == '\f';
		if (spare)
			continue;

		if (board->fed) {
			if (board->changed)
				draw(board);
			page_clear(&board->page);
			continue;
		}

		if (!board->changed)
			board->since = now_ms();
		board->changed = true;
		page_put(&board->page, characters[i]);
	}
}

static bool more_follows(const struct board *board)
{
	int64_t left = board->since + PATIENCE_MS - now_ms();
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	return left > 0 && poll(&input, 1, MIN(left, PAUSE_MS));
}

static void take_input(struct board *board)
{
	uint8_t bytes[4096];
	ssize_t size;

	while ((size = read(STDIN_FILENO, bytes, sizeof(bytes)))) {
		if (size < 0)
			err(FAILED, "standard input");
		for (ssize_t i = 0; i < size; i++)
			take(board, bytes[i]);
		if (board->changed && !more_follows(board))
			draw(board);
	}
}

static void take_words(struct board *board, char *const *words)
{
	for (; *words; words++) {
		for (const char *at = *words; *at; at++)
			take(board, (uint8_t)*at);
		if (words[1])
			take(board, ' ');
	}
}

int command_text(const struct options *options)
{
	const struct font *font = options->font ? font_load(options->font) : font_small();
	static struct board board;

	fb_open(&board.fb, options->device, O_RDWR);
	board.screen.width = board.fb.var.xres;
	board.screen.height = board.fb.var.yres;
	board.invert = options->invert;
	if (!page_start(&board.page, &board.screen, font, options->scale))
		errx(BAD_USAGE, "a character of %ux%u dots does not fit on a panel of %dx%d",
		     font->width * options->scale, font->height * options->scale,
		     board.screen.width, board.screen.height);

	if (options->argument)
		take_words(&board, options->arguments);
	else
		take_input(&board);
	take(&board, EOF);

	if (board.changed || !board.drawn)
		draw(&board);
	fb_sync(&board.fb);

	return OK;
}
