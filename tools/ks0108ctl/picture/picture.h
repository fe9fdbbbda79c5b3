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
	bool film;			/* it gets several, which must have one size */
	int width, height;
	struct frame *frames, *last;
};

/* On into the next frame, until there is none. */
static inline struct pixel *pixel_after(const struct picture *picture, struct frame **frame,
					struct pixel *pixel)
{
	if (++pixel < (*frame)->pixels + picture->width * picture->height)
		return pixel;

	*frame = (*frame)->next;
	return *frame ? (*frame)->pixels : NULL;
}

#define for_each_pixel(each, frame, picture)				\
	for (frame = (picture)->frames, each = (frame)->pixels; each;	\
	     each = pixel_after(picture, &(frame), each))

/* BT.601's weights, as in the driver. */
static inline uint8_t luminance(uint8_t red, uint8_t green, uint8_t blue)
{
	return (77 * red + 150 * green + 29 * blue + 128) >> 8;
}

void picture_load(struct picture *picture, const char *path);

#endif
