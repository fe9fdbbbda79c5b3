// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bouncing ball, drawn through mmap() into two buffers. Ctrl-C ends it.
 *
 *	cc -O2 ball.c -o ball && ./ball
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define PANEL		"/dev/ks0108"
#define RADIUS		7
/* The liquid crystal is slow, so more than ten pictures a second would only blur. */
#define PAUSE_US	100000

static volatile sig_atomic_t ending;

static void end(int number)
{
	ending = number;
}

/* White has all of its bits set, at any depth. At 1 bit, a byte's leftmost pixel is bit 0. */
static void set_white(unsigned char *buffer, const struct fb_var_screeninfo *mode, int x, int y)
{
	int bit = (y * mode->xres + x) * mode->bits_per_pixel;

	if (mode->bits_per_pixel == 1)
		buffer[bit / 8] |= 1 << bit % 8;
	else
		memset(buffer + bit / 8, 0xff, mode->bits_per_pixel / 8);
}

/* Returns a place that goes to and fro along @length pixels as @step grows. */
static int bounce(unsigned int step, int length)
{
	int way = length - 1 - 2 * RADIUS, at = step % (2 * way);

	return RADIUS + (at < way ? at : 2 * way - at);
}

static void draw(unsigned char *buffer, const struct fb_var_screeninfo *mode, unsigned int step)
{
	int x = bounce(3 * step, mode->xres), y = bounce(2 * step, mode->yres);

	for (int down = -RADIUS; down <= RADIUS; down++)
		for (int right = -RADIUS; right <= RADIUS; right++)
			if (right * right + down * down <= RADIUS * (RADIUS + 1))
				set_white(buffer, mode, x + right, y + down);
}

static void set_buffers(int panel, struct fb_var_screeninfo *mode, int count)
{
	mode->yres_virtual = count * mode->yres;
	mode->yoffset = 0;
	mode->activate = FB_ACTIVATE_NOW;
	if (ioctl(panel, FBIOPUT_VSCREENINFO, mode))
		err(1, "cannot set the mode of " PANEL);
}

int main(void)
{
	int panel = open(PANEL, O_RDWR);
	struct fb_var_screeninfo mode;
	unsigned char *buffers;
	size_t size;

	if (panel < 0 || ioctl(panel, FBIOGET_VSCREENINFO, &mode))
		err(1, PANEL);
	signal(SIGHUP, end);
	signal(SIGINT, end);
	signal(SIGTERM, end);

	set_buffers(panel, &mode, 2);
	size = mode.xres * mode.yres * mode.bits_per_pixel / 8;
	buffers = mmap(NULL, 2 * size, PROT_READ | PROT_WRITE, MAP_SHARED, panel, 0);
	if (buffers == MAP_FAILED)
		err(1, "cannot map " PANEL);
	ioctl(panel, FBIOBLANK, FB_BLANK_UNBLANK);

	for (unsigned int step = 0; !ending; step++) {
		int hidden = !mode.yoffset;

		memset(buffers + hidden * size, 0, size);
		draw(buffers + hidden * size, &mode, step);
		mode.yoffset = hidden * mode.yres;
		if (ioctl(panel, FBIOPAN_DISPLAY, &mode))
			err(1, "cannot show the other buffer of " PANEL);
		/* On a slow bus, the buffer that was shown is in use until this returns. */
		ioctl(panel, FBIO_WAITFORVSYNC, &(unsigned int){ 0 });
		usleep(PAUSE_US);
	}

	/* Most programs know only the first buffer, so leave the last picture in that. */
	if (mode.yoffset)
		memcpy(buffers, buffers + size, size);
	set_buffers(panel, &mode, 1);

	return 0;
}
