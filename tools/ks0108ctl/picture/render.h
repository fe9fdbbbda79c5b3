/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RENDER_H
#define RENDER_H

#include "picture/picture.h"

void render_prepare(struct picture *picture, bool threshold);
void render(const struct picture *picture, const struct frame *frame, bool invert,
	    struct screen *screen);

#endif
