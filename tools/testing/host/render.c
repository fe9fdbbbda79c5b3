// SPDX-License-Identifier: GPL-2.0-only
/*
 * What "ks0108ctl show --play" would draw, without a panel, so that the decoders can run
 * under the sanitizers. For each frame it prints its time, and then a byte for each dot.
 */
#include <stdlib.h>

#include "picture/input.h"
#include "picture/render.h"

/* The sanitizers reserve more than any limit would allow. */
void memory_limit(void)
{
}

int main(int argc, char **argv)
{
	struct picture picture = { .animated = true };
	struct screen screen;

	if (argc != 4)
		errx(BAD_USAGE, "usage: render WIDTH HEIGHT FILE");

	picture.room_width = atoi(argv[1]);
	picture.room_height = atoi(argv[2]);
	picture_load(&picture, argv[3]);
	render_prepare(&picture, false);
	for (const struct frame *frame = picture.frames; frame; frame = frame->next) {
		render(&picture, frame, false, &screen);
		fwrite(&frame->ms, sizeof(frame->ms), 1, stdout);
		fwrite(screen.pixels, screen.width, screen.height, stdout);
	}

	return OK;
}
