// SPDX-License-Identifier: GPL-2.0-only
/* A picture or an animation on the panel. */
#include <fcntl.h>
#include <time.h>

#include "console/report.h"
#include "draw/fb.h"
#include "picture/render.h"

/* By deadlines, so that the time for drawing does not add up. */
static void wait_for(struct timespec *due, int ms)
{
	long long ns = due->tv_nsec + ms * 1000000LL;
	struct timespec now;

	due->tv_sec += ns / 1000000000;
	due->tv_nsec = ns % 1000000000;
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, due, NULL);

	/* After Ctrl-Z it must not race to catch up. */
	clock_gettime(CLOCK_MONOTONIC, &now);
	if (now.tv_sec > due->tv_sec + 1)
		*due = now;
}

/* From the second frame on. The driver drops those that come too quickly for it. */
static void play(struct fb *fb, const struct picture *picture, const struct options *options)
{
	const struct frame *frame = picture->frames;
	struct screen screen;
	struct timespec due;

	clock_gettime(CLOCK_MONOTONIC, &due);
	for (;;) {
		wait_for(&due, frame->ms);
		if (!frame->next && !options->loop)
			break;

		frame = frame->next ?: picture->frames;
		render(picture, frame, options->invert, &screen);
		fb_update(fb, &screen);
	}
	fb_sync(fb);
}

int command_show(const struct options *options)
{
	struct picture picture = { .animated = options->play || options->loop };
	struct screen screen;
	struct fb fb;

	fb_open(&fb, options->device, O_RDWR);
	picture.room_width = fb.var.xres;
	picture.room_height = fb.var.yres;
	picture_load(&picture, options->argument);
	render_prepare(&picture, options->threshold);

	render(&picture, picture.frames, options->invert, &screen);
	fb_write(&fb, &screen);
	console_warn_if_drawing(&fb);
	if (picture.frames->next)
		play(&fb, &picture, options);

	return OK;
}
