/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef STYLE_H
#define STYLE_H

#include "draw/page.h"

/* The layouts that the options allow in an area: one, or with "--scale fit" one for each scale. */
struct style {
	const struct options *options;
	struct area area;
	struct layout scaled[MAX_SCALE + 1];	/* made when they are first needed */
};

const struct layout *style_start(struct style *style, const struct options *options,
				 const struct area *area);
void style_fit(struct style *style, struct page *page);
void style_check_room(const struct style *style, const struct layout *layout);

#endif
