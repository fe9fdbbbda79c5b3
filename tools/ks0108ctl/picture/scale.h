/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SCALE_H
#define SCALE_H

#include "picture/picture.h"

/* EXIF's numbers for a picture's orientation. From 5 on, the picture is stored on its side. */
#define UPRIGHT		1
#define SIDEWAYS	5
#define ORIENTATIONS	8

/* Scales a picture as its rows arrive, in any order. Only a small picture is also kept whole. */
struct scaler {
	unsigned long from_width, from_height;
	struct pixel *whole;	/* the unscaled picture, or NULL if it is not kept */
	struct grid {
		int width, height;
		struct sum {
			uint64_t light, cover;
		} *sums;
	} grids[2];	/* one for an upright picture, and one for a sideways one */
};

void scaler_start(struct scaler *scaler, unsigned long width, unsigned long height,
		  const struct picture *picture, bool enlarge);
void scaler_add(struct scaler *scaler, unsigned long y, const struct pixel *row);
void scaler_finish(struct scaler *scaler, int orientation, struct picture *picture);

#endif
