/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RENDER_H
#define RENDER_H

#include "picture/tone.h"

struct render {
	struct picture picture;
	const struct options *options;
	struct tone tone;
	bool art;		/* the picture is line art, with only two shades */
	int width, height;	/* the size that the picture is enlarged to fit, or 0 */
};

void render_open(struct render *render, const struct options *options, int width, int height);
int render_next(struct render *render, struct screen *screen);

#endif
