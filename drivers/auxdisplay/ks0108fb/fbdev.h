/* SPDX-License-Identifier: GPL-2.0-only */
/* The fbdev front end, as the probe sees it. */
#ifndef KS0108_FBDEV_H
#define KS0108_FBDEV_H

#include <linux/types.h>

struct backlight_device;
struct device;
struct ks0108_display;
struct ks0108fb;

#ifdef CONFIG_FB_KS0108_FBDEV

struct ks0108fb *ks0108fb_create(struct device *dev, struct ks0108_display *display, u32 bpp);
int ks0108fb_register(struct ks0108fb *fb, struct backlight_device *backlight);
const char *ks0108fb_name(const struct ks0108fb *fb);

#else

static inline struct ks0108fb *ks0108fb_create(struct device *dev, struct ks0108_display *display,
					       u32 bpp)
{
	return NULL;
}

static inline int ks0108fb_register(struct ks0108fb *fb, struct backlight_device *backlight)
{
	return 0;
}

static inline const char *ks0108fb_name(const struct ks0108fb *fb)
{
	return "no framebuffer";
}

#endif
#endif
