// SPDX-License-Identifier: GPL-2.0-only
/* A GIF's frames are patches on a canvas, which starts out transparent. */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/magick.h"
#include "picture/scale.h"

/* Browsers show a frame for this long if it asks for next to no time, and files rely on that. */
#define LEAST_MS	20
#define USUAL_MS	100

struct canvas {
	unsigned long width, height;
	struct pixel *pixels;
};

/* Lay a frame on the canvas, or wipe its place. */
static void paint(const struct input *input, const struct canvas *canvas, Image *frame, bool wipe)
{
	struct pixel *row = input_alloc(input, frame->columns, sizeof(*row));
	unsigned long left = frame->page.x, top = frame->page.y;

	for (unsigned long y = 0; y < frame->rows && top + y < canvas->height; y++) {
		struct pixel *line = canvas->pixels + (top + y) * canvas->width;

		if (!wipe)
			magick_row(input, frame, y, row);
		for (unsigned long x = 0; x < frame->columns && left + x < canvas->width; x++)
			if (wipe || row[x].alpha)
				line[left + x] = row[x];
	}
	free(row);
}

static void add_frame(const struct canvas *canvas, int ms, struct picture *picture)
{
	struct scaler scaler;

	scaler_start(&scaler, canvas->width, canvas->height, picture, false);
	for (unsigned long y = 0; y < canvas->height; y++)
		scaler_add(&scaler, y, canvas->pixels + y * canvas->width);
	scaler_finish(&scaler, UPRIGHT, picture);
	picture->last->ms = ms < LEAST_MS ? USUAL_MS : ms;
}

void gif_compose(const struct input *input, Image *frame, struct picture *picture)
{
	struct canvas canvas = {
		.width = MAX(frame->page.width, frame->columns),
		.height = MAX(frame->page.height, frame->rows),
	};
	size_t size = canvas.width * canvas.height * sizeof(*canvas.pixels);

	input_check_size(input, canvas.width, canvas.height);
	canvas.pixels = input_alloc(input, size, 1);
	picture->film = picture->animated && frame->next;

	for (; frame; frame = picture->film ? frame->next : NULL) {
		struct pixel *before = NULL;

		if (frame->dispose == PreviousDispose)
			before = memcpy(input_alloc(input, size, 1), canvas.pixels, size);
		paint(input, &canvas, frame, false);
		add_frame(&canvas, frame->delay * 10, picture);

		if (frame->dispose == BackgroundDispose)
			paint(input, &canvas, frame, true);
		if (before)
			memcpy(canvas.pixels, before, size);
		free(before);
	}
	free(canvas.pixels);
}
