// SPDX-License-Identifier: GPL-2.0-only
/* From a picture that fits the screen to dots. */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/render.h"
#include "picture/scale.h"
#include "picture/tone.h"

static void cut(const struct picture *picture, struct pixel *pixels)
{
	for (int i = 0; i < picture->width * picture->height; i++)
		pixels[i].shade = pixels[i].shade > WHITE / 2 ? WHITE : 0;
}

/* Floyd-Steinberg. Pure black and white take no error, so lines stay clean. */
static void dither(const struct picture *picture, struct pixel *pixel)
{
	int errors[2][MAX_CHIPS * CHIP_DOTS + 2] = { };

	for (int y = 0; y < picture->height; y++) {
		int *here = errors[y % 2] + 1, *below = errors[!(y % 2)] + 1;

		memset(below - 1, 0, sizeof(errors[0]));
		for (int x = 0; x < picture->width; x++, pixel++) {
			int shade = pixel->shade, error;

			if (shade && shade != WHITE)
				shade += here[x] / 16;
			pixel->shade = shade > WHITE / 2 ? WHITE : 0;
			error = shade - pixel->shade;
			here[x + 1] += 7 * error;
			below[x - 1] += 3 * error;
			below[x] += 5 * error;
			below[x + 1] += error;
		}
	}
}

/* To the largest size that fits a room of this size. */
static void enlarge(struct picture *picture, int width, int height)
{
	struct picture larger = { .room_width = width, .room_height = height };

	for (struct frame *frame = picture->frames; frame; frame = frame->next) {
		struct scaler scaler;

		scaler_start(&scaler, picture->width, picture->height, &larger, true);
		for (int y = 0; y < picture->height; y++)
			scaler_add(&scaler, y, frame->pixels + y * picture->width);
		scaler_finish(&scaler, UPRIGHT, &larger);
		larger.last->ms = frame->ms;
		free(frame->pixels);
	}

	picture->width = larger.width;
	picture->height = larger.height;
	picture->frames = larger.frames;
}

/* Bring every frame to its final size, and to black and white. */
void render_prepare(struct picture *picture, bool threshold)
{
	int factor = MIN(picture->room_width / picture->width,
			 picture->room_height / picture->height);
	bool art;

	tone_flatten(picture, threshold);
	tone_stretch(picture);
	art = tone_is_two_level(picture);

	/* A fraction would make some of its lines thicker, and drop others. */
	if (art)
		enlarge(picture, picture->width * factor, picture->height * factor);
	else if (picture->width < picture->room_width && picture->height < picture->room_height)
		enlarge(picture, picture->room_width, picture->room_height);

	for (struct frame *frame = picture->frames; frame; frame = frame->next)
		(art || threshold ? cut : dither)(picture, frame->pixels);
}

/* In the middle of the screen. */
void render(const struct picture *picture, const struct frame *frame, bool invert,
	    struct screen *screen)
{
	int left = (picture->room_width - picture->width) / 2;
	int top = (picture->room_height - picture->height) / 2;
	uint8_t flip = invert ? WHITE : 0;

	screen->width = picture->room_width;
	screen->height = picture->room_height;
	memset(screen->pixels, flip, sizeof(screen->pixels));
	for (int y = 0; y < picture->height; y++)
		for (int x = 0; x < picture->width; x++)
			screen->pixels[(top + y) * screen->width + left + x] =
				frame->pixels[y * picture->width + x].shade ^ flip;
}
