/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FB_H
#define FB_H

#include <linux/fb.h>

#include "ctl.h"

struct fb {
	char path[32];
	int number;
	int fd;
	struct fb_var_screeninfo var;
};

int fb_find(bool panel);
void fb_open(struct fb *fb, const char *device, int flags);
size_t fb_attribute(int number, const char *name, char *text, size_t size);
void fb_read(const struct fb *fb, struct screen *screen);
void fb_write(const struct fb *fb, const struct screen *screen);

#endif
