// SPDX-License-Identifier: GPL-2.0-only
/* A picture's shades: its ground, and stretching them from black to white. */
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
/* The shades of a deep picture that span less than this would be too few at 8 bits. */
#define NARROW		(DEEP_WHITE / 4)
/* And less than this is noise. One pixel in so many may be stuck, at either end. */
#define DEEP_NOISE	16
#define STUCK		300

static int by_shade(const void *one, const void *other)
{
	return ((const struct pixel *)one)->shade - ((const struct pixel *)other)->shade;
}

/* Bring a deep picture to 8 bits. A camera's readings may use a thousandth of their range. */
void tone_narrow(struct picture *picture)
{
	size_t count = picture->width * picture->height, spare = count / STUCK;
	struct pixel *sorted = allocated(calloc(count, sizeof(*sorted))), *pixel;
	bool opaque = true;
	int low, high;

	qsort(memcpy(sorted, picture->frames->pixels, count * sizeof(*sorted)), count,
	      sizeof(*sorted), by_shade);
	for_each_pixel(pixel, picture->frames, picture)
		opaque &= pixel->alpha == OPAQUE;

	/* On light paper, the few that stand out are the ink. */
	if (sorted[count - 1].shade - sorted[0].shade < NARROW ||
	    sorted[count / 2].shade > DEEP_WHITE - NARROW)
		spare = 0;
	low = sorted[spare].shade;
	high = sorted[count - 1 - spare].shade;
	free(sorted);
	if (!opaque || high - low < DEEP_NOISE || high - low >= NARROW) {
		low = 0;
		high = DEEP_WHITE;
	}

	for_each_pixel(pixel, picture->frames, picture)
		pixel->shade = ((MIN(MAX(pixel->shade, low), high) - low) * WHITE +
				(high - low) / 2) / (high - low);
}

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
	struct pixel *pixel;
	bool white;

	for (struct frame *frame = picture->frames; frame; frame = frame->next) {
		for_each_pixel(pixel, frame, picture) {
			double exposed = exposure(picture, frame, pixel);

			ink[pixel->shade >= GREY] += pixel->alpha;
			outline += exposed;
			if (pixel->shade < NEAR || pixel->shade > WHITE - NEAR)
				hidden[pixel->shade >= GREY] += exposed;
		}
	}

	white = ink[0] > ink[1];
	if (hidden[white] <= SPECK * outline)
		return white * WHITE;
	if (hidden[!white] <= SPECK * outline)
		return !white * WHITE;

	return threshold ? white * WHITE : GREY;
}

static int on_ground(const struct tone *tone, const struct pixel *pixel)
{
	int shade = tone->flip ? WHITE - tone->ground : pixel->shade;

	return (shade * pixel->alpha + tone->ground * (OPAQUE - pixel->alpha) + OPAQUE / 2) /
	       OPAQUE;
}

static int stretched(const struct tone *tone, int shade)
{
	return (MIN(MAX(shade, tone->low), tone->high) - tone->low) * WHITE /
	       (tone->high - tone->low);
}

/* Returns true if the frame has a shade beyond those so far. */
static bool count(struct tone *tone, const struct picture *picture, const struct frame *frame)
{
	int range = tone->lightest - tone->darkest;
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture) {
		int shade = on_ground(tone, pixel);

		tone->darkest = MIN(tone->darkest, shade);
		tone->lightest = MAX(tone->lightest, shade);
		tone->counts[shade]++;
	}

	return tone->lightest - tone->darkest > range;
}

/* The darkest shade is to be black, and the lightest white. */
static void choose_range(struct tone *tone)
{
	int low = tone->darkest, high = tone->lightest, commonest = 0, near;
	uint64_t total = 0;

	for (int shade = 0; shade <= WHITE; shade++) {
		total += tone->counts[shade];
		if (tone->counts[shade] > tone->counts[commonest])
			commonest = shade;
	}

	/* One lighter pixel must not leave a ground speckled. */
	near = (uint64_t)tone->counts[commonest] * PLAIN >= total ? (high - low) / PLAIN : -1;
	if (high - low < LEAST_RANGE) {
		low = 0;
		high = WHITE;
	} else if (high - commonest <= near) {
		high = commonest - PLAIN_SLACK;
	} else if (commonest - low <= near) {
		low = commonest + PLAIN_SLACK;
	}
	tone->low = low;
	tone->high = high;
}

/* By the frames that have been read. */
void tone_judge(struct tone *tone, const struct picture *picture, const struct options *options)
{
	int ground = options->ground ? (options->ground == GROUND_WHITE) * WHITE :
				       choose_ground(picture, options->threshold);
	bool transparent = false, visible = false;
	struct frame *frame;
	struct pixel *pixel;

	for (frame = picture->frames; frame; frame = frame->next) {
		for_each_pixel(pixel, frame, picture) {
			transparent |= pixel->alpha < OPAQUE;
			visible |= pixel->alpha > OPAQUE / 2 && abs(pixel->shade - ground) >= NEAR;
		}
	}

	*tone = (struct tone){
		.ground = ground, .darkest = WHITE,
		.flip = options->ground && transparent && !visible && !picture->unread,
	};
	for (frame = picture->frames; frame; frame = frame->next)
		count(tone, picture, frame);
	choose_range(tone);
	if (transparent || options->ground)
		tone->around = ground == GREY ? stretched(tone, ground) : ground;
}

/* For a later frame of a long film, which may have begun with a fade. */
void tone_widen(struct tone *tone, const struct picture *picture, const struct frame *frame)
{
	if (count(tone, picture, frame))
		choose_range(tone);
}

void tone_apply(const struct tone *tone, const struct picture *picture, struct frame *frame)
{
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture) {
		pixel->shade = stretched(tone, on_ground(tone, pixel));
		pixel->alpha = OPAQUE;
	}
}

/* Line art, even if a lossy format has smudged it. */
bool tone_is_two_level(const struct picture *picture, const struct frame *frame)
{
	struct pixel *pixel;

	for_each_pixel(pixel, frame, picture)
		if (pixel->shade >= NEAR && pixel->shade <= WHITE - NEAR)
			return false;

	return true;
}
