/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PICTURE_H
#define PICTURE_H

#include "ctl.h"

#define OPAQUE	255

struct pixel {
	uint8_t shade, alpha;
};

struct frame {
	struct pixel *pixels;	/* row by row, upright */
	int ms;			/* how long an animation shows it */
	struct frame *next;
};

/* A picture as it was read: reduced to fit the screen, but never enlarged. */
struct picture {
	int room_width, room_height;	/* the screen's, which the caller gives */
	bool animated;			/* the caller wants all frames */
	int width, height;
	struct frame *frames, *last;
};

#define for_each_frame(each, picture)	for (each = (picture)->frames; each; each = (each)->next)
#define for_each_pixel(each, frame, picture)						\
	for_each_frame(frame, picture)							\
		for (each = (frame)->pixels;						\
		     each < (frame)->pixels + (picture)->width * (picture)->height; (each)++)

/* BT.601's weights, as in the driver. */
static inline uint8_t luminance(uint8_t red, uint8_t green, uint8_t blue)
{
	return (77 * red + 150 * green + 29 * blue + 128) >> 8;
}

void picture_load(struct picture *picture, const char *path);

#endif
