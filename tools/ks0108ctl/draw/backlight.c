// SPDX-License-Identifier: GPL-2.0-only
/* The brightness of a panel's backlight, which is a device of its own. */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "draw/backlight.h"
#include "draw/number.h"

/* Returns the sysfs folder of the backlight that the panel's device tree node names, or NULL. */
static const char *find(const struct fb *fb)
{
	uint32_t wanted = fb_property(fb, "backlight", 0);
	glob_t all;

	glob("/sys/class/backlight/*", 0, NULL, &all);
	for (size_t i = 0; i < all.gl_pathc; i++) {
		const char *path = format("%s/device/of_node/phandle", all.gl_pathv[i]);
		size_t size = 0;
		const void *phandle = file_read(path, &size);

		if (size == sizeof(wanted) && be32toh(*(const uint32_t *)phandle) == wanted)
			return all.gl_pathv[i];
	}

	return NULL;
}

/* Returns false, after saying why, if the brightness cannot be set. */
bool backlight_set(const struct fb *fb, double percent)
{
	const char *folder = find(fb);
	int most, level, fd;

	if (!folder) {
		warnx("%s has no backlight that Linux can dim; see backlight_pwm in overlay.md",
		      fb->path);
		return false;
	}

	most = atoi(file_read(format("%s/max_brightness", folder), NULL) ?: "1");
	/* Only 0 switches the light off, however few steps it has. */
	level = MAX(number_dots(percent, 0, 100, most), percent > 0);
	if (most == 1 && percent > 0 && percent < 100) {
		warnx("this backlight is only on or off; see backlight_pwm in overlay.md");
		return false;
	}

	fd = open(format("%s/brightness", folder), O_WRONLY | O_CLOEXEC);
	if (fd >= 0 && dprintf(fd, "%d", level) > 0 && !close(fd))
		return true;

	warn("%s/brightness%s", folder,
	     errno == EACCES ? " (join the group 'video', or use sudo)" : "");
	return false;
}
