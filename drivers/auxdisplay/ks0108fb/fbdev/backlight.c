// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping fbdev's core away from backlights. Unless it is told otherwise, it
 * passes the blanking of any framebuffer on to every backlight in the system.
 */
#include <linux/backlight.h>

#include "ks0108fb.h"

/*
 * By 6.12, but not in 6.1, a framebuffer can name the one backlight that is told of its blanking.
 * The display switches our backlight itself, so name a dummy.
 */
static void ks0108fb_tell_no_backlight(struct fb_info *info)
{
#if IS_ENABLED(CONFIG_FB_BACKLIGHT)
	/* The dummy has no operations, so it never changes and all panels can share it. */
	static struct backlight_device none = { .ops_lock = __MUTEX_INITIALIZER(none.ops_lock) };

	info->bl_dev = &none;
#endif
}

static void ks0108fb_count_screens(struct backlight_device *backlight, int screens)
{
	mutex_lock(&backlight->ops_lock);
	backlight->use_count = max(backlight->use_count + screens, 0);
	mutex_unlock(&backlight->ops_lock);
}

static void ks0108fb_release_backlight(void *backlight)
{
	ks0108fb_count_screens(backlight, -FB_MAX);
}

/*
 * Stop other screens from switching our backlight off. On every kernel, a backlight goes off when
 * its count of unblanked screens reaches 0. In kernels after 6.12, each other screen may lower that
 * count without having raised it. So raise it by the most screens that there can be.
 */
int ks0108fb_isolate_backlight(struct fb_info *info, struct backlight_device *backlight)
{
	ks0108fb_tell_no_backlight(info);
	if (!backlight)
		return 0;

	ks0108fb_count_screens(backlight, FB_MAX);

	return devm_add_action_or_reset(info->device, ks0108fb_release_backlight, backlight);
}
