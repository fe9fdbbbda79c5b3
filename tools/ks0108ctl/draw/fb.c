// SPDX-License-Identifier: GPL-2.0-only
/* The panel's framebuffer, found by fix.id, at any depth. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "draw/fb.h"

#define FB_ID	"ks0108fb"

/* Read a file below a framebuffer's sysfs folder, less its newline. Returns its size, or 0. */
size_t fb_attribute(int number, const char *name, char *text, size_t size)
{
	char path[128];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/class/graphics/fb%d/%s", number, name);
	file = fopen(path, "re");
	size = file ? fread(text, 1, size - 1, file) : 0;
	text[size - (size && text[size - 1] == '\n')] = '\0';
	if (file)
		fclose(file);

	return size;
}

/* The first framebuffer that is a panel, or the first that is not; -1 if there is none. */
int fb_find(bool panel)
{
	char id[32];

	for (int number = 0; number < FB_MAX; number++)
		if (fb_attribute(number, "name", id, sizeof(id)) && !strcmp(id, FB_ID) == panel)
			return number;

	return -1;
}

static const char *why_no_panel(void)
{
	if (access("/sys/devices/platform/ks0108", F_OK))
		return "is dtoverlay=ks0108 in config.txt, and was there a reboot since?";
	if (access("/sys/module/" FB_ID, F_OK))
		return "the overlay is there, but the module is not loaded; see 'dkms status'";

	return "the driver is not bound to it; see 'dmesg | grep ks0108'";
}

void fb_open(struct fb *fb, const char *device, int flags)
{
	struct fb_fix_screeninfo fix;
	struct stat status;

	if (!device) {
		int number = fb_find(true);

		if (number < 0)
			errx(NO_PANEL, "no panel found: %s", why_no_panel());
		snprintf(fb->path, sizeof(fb->path), "/dev/fb%d", number);
		device = fb->path;
	}

	fb->fd = open(device, flags | O_CLOEXEC);
	if (fb->fd < 0 && errno == EACCES)
		errx(FAILED, "%s: permission denied; join the group 'video', or use sudo", device);
	if (fb->fd < 0)
		err(NO_PANEL, "%s", device);
	if (fstat(fb->fd, &status) || ioctl(fb->fd, FBIOGET_FSCREENINFO, &fix) ||
	    strcmp(fix.id, FB_ID) || ioctl(fb->fd, FBIOGET_VSCREENINFO, &fb->var))
		errx(NO_PANEL, "%s is not a KS0108 panel", device);

	fb->number = minor(status.st_rdev);
	snprintf(fb->path, sizeof(fb->path), "/dev/fb%d", fb->number);
}

static ssize_t fb_size(const struct fb *fb)
{
	return fb->var.xres * fb->var.yres * fb->var.bits_per_pixel / 8;
}

static int channel(uint32_t pixel, const struct fb_bitfield *field)
{
	uint32_t most = BIT(field->length) - 1;

	return (pixel >> field->offset & most) * WHITE / most;
}

void fb_read(const struct fb *fb, struct screen *screen)
{
	const struct fb_var_screeninfo *var = &fb->var;
	uint8_t data[4 * MAX_PIXELS + 3] = { };

	if (pread(fb->fd, data, sizeof(data), 0) != fb_size(fb))
		errx(FAILED, "%s changed its mode or went away", fb->path);

	screen->width = var->xres;
	screen->height = var->yres;
	for (uint32_t i = 0; i < var->xres * var->yres; i++) {
		uint32_t bit = i * var->bits_per_pixel, pixel;

		memcpy(&pixel, data + bit / 8, sizeof(pixel));
		pixel >>= bit % 8;
		screen->pixels[i] = (299 * channel(pixel, &var->red) +
				     587 * channel(pixel, &var->green) +
				     114 * channel(pixel, &var->blue) + 500) / 1000;
	}
}

/* Any pixel that is not black is white. Returns once the picture is in the panel. */
void fb_write(const struct fb *fb, const struct screen *screen)
{
	uint32_t depth = fb->var.bits_per_pixel;
	uint8_t data[4 * MAX_PIXELS] = { };

	for (uint32_t i = 0; i < fb->var.xres * fb->var.yres; i++) {
		if (screen->pixels[i] && depth == 1)
			data[i / 8] |= BIT(i % 8);
		else if (screen->pixels[i])
			memset(data + i * depth / 8, 0xff, depth / 8);
	}

	if (pwrite(fb->fd, data, fb_size(fb), 0) != fb_size(fb))
		errx(FAILED, "%s changed its mode or went away", fb->path);
	if (fsync(fb->fd))
		errx(PANEL_FAULT, "the panel is not answering; it will show this when it does");
}
