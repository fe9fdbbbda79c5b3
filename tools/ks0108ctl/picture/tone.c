// SPDX-License-Identifier: GPL-2.0-only
/* A picture's shades. All frames are judged together, so that an animation does not flicker. */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/tone.h"

/* A shade this close to black or to white cannot be told from it on the glass. */
#define NEAR		48
#define GREY		128
/* A ground may hide this part of a drawing's outline: a speck, or its smoothing. */
#define SPECK		0.02
/* A narrower range of shades is taken for noise. Navy on black is just wider. */
#define LEAST_RANGE	12
/* A shade that fills one part in this many, as near an end of the range, is a plain ground. */
#define PLAIN		5
#define PLAIN_SLACK	2

/* How much of a pixel's ink touches the ground. */
static double exposure(const struct picture *picture, const struct frame *frame,
		       const struct pixel *pixel)
{
	int at = pixel - frame->pixels, x = at % picture->width, y = at / picture->width;
	int least = pixel->alpha;

	if (x)
		least = MIN(least, pixel[-1].alpha);
	if (x < picture->width - 1)
		least = MIN(least, pixel[1].alpha);
	if (y)
		least = MIN(least, pixel[-picture->width].alpha);
	if (y < picture->height - 1)
		least = MIN(least, pixel[picture->width].alpha);

	return pixel->alpha * (OPAQUE - least);
}

/* The opposite of most of the ink, unless some would vanish in it; at worst, a grey. */
static int choose_ground(const struct picture *picture, bool threshold)
{
	double ink[2] = { }, hidden[2] = { }, outline = 0;
	struct frame *frame;
	struct pixel *pixel;
	bool white;

	for_each_pixel(pixel, frame, picture) {
		double exposed = exposure(picture, frame, pixel);

		ink[pixel->shade >= GREY] += pixel->alpha;
		outline += exposed;
		if (pixel->shade < NEAR || pixel->shade > WHITE - NEAR)
			hidden[pixel->shade >= GREY] += exposed;
	}

	white = ink[0] > ink[1];
	if (hidden[white] <= SPECK * outline)
		return white * WHITE;
	if (hidden[!white] <= SPECK * outline)
		return !white * WHITE;

	return threshold ? white * WHITE : GREY;
}

/* Put a ground behind the transparent parts. */
void tone_flatten(struct picture *picture, bool threshold)
{
	int ground = choose_ground(picture, threshold);
	struct frame *frame;
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture) {
		int sum = pixel->shade * pixel->alpha + ground * (OPAQUE - pixel->alpha);

		*pixel = (struct pixel){ (sum + OPAQUE / 2) / OPAQUE, OPAQUE };
	}
}

/* Make the darkest shade black, and the lightest white. */
void tone_stretch(struct picture *picture)
{
	size_t counts[WHITE + 1] = { }, total = 0;
	int low = WHITE, high = 0, commonest = 0, near;
	struct frame *frame;
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture) {
		low = MIN(low, pixel->shade);
		high = MAX(high, pixel->shade);
		if (++counts[pixel->shade] > counts[commonest])
			commonest = pixel->shade;
		total++;
	}
	if (high - low < LEAST_RANGE)
		return;

	/* One lighter pixel must not leave a ground speckled. */
	near = counts[commonest] * PLAIN >= total ? (high - low) / PLAIN : -1;
	if (high - commonest <= near)
		high = commonest - PLAIN_SLACK;
	else if (commonest - low <= near)
		low = commonest + PLAIN_SLACK;

	for_each_pixel(pixel, frame, picture)
		pixel->shade = (MIN(MAX(pixel->shade, low), high) - low) * WHITE / (high - low);
}

/* Line art, even if a lossy format has smudged it. */
bool tone_is_two_level(const struct picture *picture)
{
	struct frame *frame;
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture)
		if (pixel->shade >= NEAR && pixel->shade <= WHITE - NEAR)
			return false;

	return true;
}
