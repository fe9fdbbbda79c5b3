// SPDX-License-Identifier: GPL-2.0-only
/* The environment variables by which toolkits find a screen. The man page lists them. */
#include <stdlib.h>

#include "ctl.h"
#include "run/toolkits.h"

/* Set a variable that says where to draw. Our value overrides the user's. */
static void point(const char *name, const char *value)
{
	if (setenv(name, value, true))
		err(FAILED, "cannot set %s", name);
}

/* Set a variable that says how to draw, unless the user has set it. */
static void suggest(const char *name, const char *value)
{
	if (!getenv(name))
		point(name, value);
}

/* Most programs would open a window instead of using the panel, if they could find a desktop. */
static void hide_desktop(void)
{
	unsetenv("DISPLAY");
	unsetenv("WAYLAND_DISPLAY");
}

void toolkits_use_framebuffer(const char *path)
{
	hide_desktop();
	point("FRAMEBUFFER", path);
	point("SDL_FBDEV", path);
	point("LV_LINUX_FBDEV_DEVICE", path);
	point("QT_QPA_PLATFORM", format("linuxfb:fb=%s:nographicsmodeswitch", path));
	/* Without these, SDL 1.2 stops if there is no mouse, or if the mode has no timings. */
	suggest("SDL_NOMOUSE", "1");
	suggest("SDL_FB_BROKEN_MODES", "1");
	suggest("QT_QPA_FB_HIDECURSOR", "1");
	/* Xorg looks for this file in /etc/X11. */
	suggest("XORGCONFIG", "ks0108.conf");
}

void toolkits_use_card(int number)
{
	const char *path = format("/dev/dri/card%d", number);

	hide_desktop();
	point("SDL_VIDEODRIVER", "kmsdrm");
	point("SDL_KMSDRM_DEVICE_INDEX", format("%d", number));
	point("LV_LINUX_DRM_CARD", path);
	point("WLR_DRM_DEVICES", path);
	/* The card has no GPU, and is on no seat. */
	suggest("WLR_RENDERER", "pixman");
	suggest("WLR_LIBINPUT_NO_DEVICES", "1");
	suggest("LIBSEAT_BACKEND", "noop");
}
