// SPDX-License-Identifier: GPL-2.0-only
/* Text on the panel, from the command line or as it comes down a pipe. */
#include <poll.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "draw/page.h"
#include "draw/plain.h"
#include "draw/window.h"

/*
 * Input is drawn once it has paused for PAUSE_MS, so that lines which come together are drawn
 * together. But no text waits for longer than PATIENCE_MS.
 */
#define PAUSE_MS	100
#define PATIENCE_MS	500
/* A long line rests, and then moves in steps that the slow glass can follow. */
#define REST_MS		1000
#define STEP_MS		100
#define STEP_DOTS	2
#define NEVER		INT64_MAX

struct board {
	struct window window;
	struct layout layout;
	struct plain plain;
	struct page page;	/* the page that is being written */
	struct page shown;
	bool fed;		/* the last character was a form feed */
	bool fresh;		/* the page was begun by a form feed, and has no text yet */
	int64_t changed;	/* when the page began to differ from the shown one, or NEVER */
	int64_t heard;		/* when input last came */
	int64_t step_at;	/* when a long line moves next, or NEVER */
	int steps;
	int scrolling;		/* the total width of the lines that scroll, or 0 */
};

static int64_t now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

static void draw(struct board *board, int64_t step_at)
{
	struct screen screen;

	board->scrolling = layout_draw(&board->shown, board->steps, &screen);
	board->step_at = board->scrolling ? step_at : NEVER;
	window_draw(&board->window, &screen);
}

/*
 * Show the page. If the scrolling lines have kept their width, they scroll on from where they were.
 * Otherwise the end of a line that is updated often would never be seen.
 */
static void show(struct board *board)
{
	struct screen trial;
	bool anew = !board->scrolling || layout_draw(&board->page, 0, &trial) != board->scrolling;

	board->shown = board->page;
	board->changed = NEVER;
	if (anew)
		board->steps = 0;
	draw(board, anew ? now_ms() + REST_MS : board->step_at);
}

static void change(struct board *board)
{
	if (board->changed == NEVER)
		board->changed = now_ms();
}

/*
 * Start a new page. To avoid flicker, the old page stays on the screen until the new one has text,
 * or is known to be @empty.
 */
static void turn_page(struct board *board, bool empty)
{
	if (board->changed != NEVER && board->page.length)
		show(board);
	page_clear(&board->page);
	if (empty)
		change(board);
}

static void take(struct board *board, int byte)
{
	wchar_t characters[PLAIN_MOST];
	int count = plain_take(&board->plain, byte, characters);

	for (int i = 0; i < count; i++) {
		wchar_t character = characters[i];
		int before = board->page.length;

		if (character == '\f' || character == PLAIN_CLEAR) {
			turn_page(board, character == PLAIN_CLEAR || board->fresh);
			board->fed = character == '\f';
			board->fresh = board->fed;
		} else if (board->fed && character == '\n') {
			/* Drop the newline that echo and print() add after a form feed. */
			board->fed = false;
		} else {
			page_put(&board->page, character);
			if (!before && !board->page.length)
				continue;

			board->fed = false;
			board->fresh = false;
			change(board);
		}
	}
}

static int64_t show_at(const struct board *board)
{
	if (board->changed == NEVER)
		return NEVER;

	return MIN(board->changed + PATIENCE_MS,
		   board->page.length ? board->heard + PAUSE_MS : NEVER);
}

/*
 * Keep drawing whatever falls due, until @fd can be read or nothing more will fall due. With an @fd
 * of -1, only the latter ends the wait.
 */
static void wait_for(struct board *board, int fd)
{
	struct pollfd input = { .fd = fd, .events = POLLIN };
	int64_t due;

	do {
		if (show_at(board) <= now_ms())
			show(board);
		if (board->step_at <= now_ms()) {
			board->steps = (board->steps + STEP_DOTS) % (INT32_MAX / 2);
			draw(board, MAX(board->step_at + STEP_MS, now_ms() + STEP_MS / 2));
		}

		due = MIN(show_at(board), board->step_at);
		if (due == NEVER)
			return;
		due -= now_ms();
	} while (poll(&input, 1, MAX(due, 0)) <= 0);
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
		board->heard = now_ms();
		wait_for(board, STDIN_FILENO);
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

static struct layout layout_for(const struct options *options, const struct area *area)
{
	struct face *face = options->font ? face_open(options->font, options->scale, area->height) :
					    face_builtin();
	int scale = face->scalable ? 1 : options->scale;

	if (face->width * scale > area->width || face->height * scale > area->height)
		errx(BAD_USAGE, "a character of %dx%d dots does not fit %s of %dx%d",
		     face->width * scale, face->height * scale,
		     options->area.width ? "into an area" : "on a panel", area->width,
		     area->height);

	return (struct layout){ face, scale, area->width, area->height, options->align,
				options->overflow, options->invert };
}

int command_text(const struct options *options)
{
	static struct board board;

	window_open(&board.window, options);
	board.layout = layout_for(options, &board.window.area);
	board.page.layout = &board.layout;
	board.changed = NEVER;
	board.step_at = NEVER;

	if (options->argument)
		take_words(&board, options->arguments);
	else
		take_input(&board);
	take(&board, EOF);

	if (board.changed != NEVER || !board.window.drawn)
		show(&board);
	wait_for(&board, -1);
	fb_sync(&board.window.fb);

	return OK;
}
