// SPDX-License-Identifier: GPL-2.0-only
/* Detecting and shrinking an enlarged picture, which consists of equal squares of one shade. */
#include "picture/blocks.h"

static unsigned long gcd(unsigned long a, unsigned long b)
{
	return b ? gcd(b, a % b) : a;
}

static bool differ(const struct pixel *a, const struct pixel *b)
{
	return a->shade != b->shade || a->alpha != b->alpha;
}

static unsigned long side_of_blocks(const struct pixel *pixel, unsigned long width,
				    unsigned long height)
{
	unsigned long side = gcd(width, height);

	for (unsigned long y = 0; y < height && side > 1; y++) {
		for (unsigned long x = 0; x < width; x++, pixel++) {
			if (x && differ(pixel, pixel - 1))
				side = gcd(x, side);
			if (y && differ(pixel, pixel - width))
				side = gcd(y, side);
		}
	}

	return side;
}

/* Shrink each square to one pixel. Returns false if the squares are single pixels already. */
bool blocks_merge(struct pixel *pixels, unsigned long *width, unsigned long *height)
{
	unsigned long side = side_of_blocks(pixels, *width, *height);
	struct pixel *to = pixels;

	if (side == 1)
		return false;

	for (unsigned long y = 0; y < *height; y += side)
		for (unsigned long x = 0; x < *width; x += side)
			*to++ = pixels[y * *width + x];
	*width /= side;
	*height /= side;

	return true;
}
