// SPDX-License-Identifier: GPL-2.0-only
/* Drawing on a panel, or on a part of it while other commands draw on the rest. */
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>

#include "console/report.h"
#include "draw/window.h"

void window_open(struct window *window, const struct options *options)
{
	const struct fb_var_screeninfo *var = &window->fb.var;
	const struct area *area = &options->area;

	fb_open(&window->fb, options->device, O_RDWR);
	if (area->left + area->width > (int)var->xres || area->top + area->height > (int)var->yres)
		errx(BAD_USAGE, "the area %dx%d+%d+%d does not fit on a panel of %ux%u",
		     area->width, area->height, area->left, area->top, var->xres, var->yres);

	window->area = area->width ? *area : (struct area){ var->xres, var->yres, 0, 0 };
	/*
	 * Only drawing on the whole panel wakes it: a script on one part must not undo "display
	 * off".
	 */
	window->wake = !area->width && fb_is_blanked(&window->fb);
	window->drawn = false;
}

/* Use an fcntl() lock, because "run" holds the flock() for as long as its program lasts. */
static void lock(const struct fb *fb, short type)
{
	fcntl(fb->fd, F_OFD_SETLKW, &(struct flock){ .l_type = type });
}

/*
 * Draw @screen into the window, without waiting for it to reach the panel. The mode is read anew
 * each time, because another program may have changed the depth.
 */
void window_draw(struct window *window, const struct screen *screen)
{
	struct fb *fb = &window->fb;
	sigset_t stop, before;

	/* Wake the panel before drawing, because a console on the panel repaints it on waking. */
	if (!window->drawn && window->wake)
		fb_set_blanked(fb, false);
	if (!window->drawn)
		console_warn_if_drawing(fb);
	window->drawn = true;

	/* Hold Ctrl-Z off while we have the lock, or it would stop the other commands too. */
	sigemptyset(&stop);
	sigaddset(&stop, SIGTSTP);
	sigprocmask(SIG_BLOCK, &stop, &before);
	lock(fb, F_WRLCK);
	ioctl(fb->fd, FBIOGET_VSCREENINFO, &fb->var);
	if (!fb_put_area(fb, screen, &window->area))
		errx(FAILED, "%s changed its mode or went away", fb->path);
	lock(fb, F_UNLCK);
	sigprocmask(SIG_SETMASK, &before, NULL);
}
