// SPDX-License-Identifier: GPL-2.0-only
/* Setting a panel up for another program, and putting everything back. */
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "console/arrange.h"
#include "console/report.h"
#include "console/terminal.h"
#include "run/card.h"
#include "run/lease.h"

#define DEFAULT_DEPTH	32

static bool set_dither(const struct fb *fb, bool dither)
{
	int fd = open(format(FB_FOLDER "/device/dither", fb->number), O_WRONLY | O_CLOEXEC);

	return fd >= 0 && dprintf(fd, "%d", dither) > 0 && !close(fd);
}

/* Make an XDG_RUNTIME_DIR if there is none. Wayland needs it, and sudo and services lack it. */
static char *make_runtime_folder(void)
{
	char *folder = getenv("XDG_RUNTIME_DIR") ? NULL : mkdtemp(format("/tmp/ks0108ctl-XXXXXX"));

	if (folder)
		setenv("XDG_RUNTIME_DIR", folder, true);

	return folder;
}

static int remove_one(const char *path, const struct stat *status __always_unused,
		      int kind __always_unused, struct FTW *place __always_unused)
{
	return remove(path);
}

/* Lock the panel and record its state for lease_end(), without changing the panel yet. */
void lease_prepare(struct lease *lease, const struct options *options)
{
	struct fb *fb = &lease->fb;

	fb_open(fb, options->device, O_RDWR);
	if (flock(fb->fd, LOCK_EX | LOCK_NB))
		errx(FAILED, "another 'ks0108ctl run' has %s", fb->path);

	lease->options = options;
	lease->had_module = card_module_is_loaded();
	lease->blanked = fb_is_blanked(fb);
	lease->dithered = !strcmp(fb_attribute(fb->number, "device/dither"), "1");
	lease->size = pread(fb->fd, lease->pixels, sizeof(lease->pixels), 0);
	console_lease_prepare(&lease->console, fb);
	lease->folder = make_runtime_folder();
}

static void begin_framebuffer(const struct lease *lease)
{
	uint32_t depth = lease->options->depth ?: DEFAULT_DEPTH;
	struct fb fb = lease->fb;

	console_lease_begin(&lease->console, &fb);
	fb.var.yres_virtual = fb.var.yres;
	fb_set_depth(&fb, depth);
	if (fb.var.bits_per_pixel != depth)
		errx(FAILED, "%s does not take %u bits a pixel", fb.path, depth);

	fb_set_blanked(&fb, false);
	fb_put(&fb, &(struct screen){ });
}

void lease_begin(const struct lease *lease)
{
	/*
	 * A DRM card hides the console by itself. Leave the console there, so that a panic shows.
	 */
	if (lease->options->drm)
		card_load_module();
	else
		begin_framebuffer(lease);

	if (lease->options->threshold && lease->dithered && !set_dither(&lease->fb, false))
		warn("shades will be dithered, because --threshold cannot be set%s", sudo_hint());
}

static void end_framebuffer(const struct lease *lease)
{
	struct fb fb = lease->fb;

	fb_set_depth(&fb, fb.var.bits_per_pixel);
	console_lease_end(&fb);
	if (lease->console.drawing || console_is_drawing(&fb, terminal_front()))
		console_repaint(&fb);
	else if (pwrite(fb.fd, lease->pixels, lease->size, 0) != lease->size)
		warn("cannot put the picture back on %s", fb.path);

	if (fb_is_blanked(&fb) != lease->blanked)
		ioctl(fb.fd, FBIOBLANK, lease->blanked ? FB_BLANK_POWERDOWN : FB_BLANK_UNBLANK);
}

/* Put everything back. This works however far lease_begin() and the program got. */
void lease_end(void *data)
{
	const struct lease *lease = data;

	if (lease->options->threshold && lease->dithered)
		set_dither(&lease->fb, true);

	console_lease_mend_terminal(&lease->console);
	if (!lease->options->drm)
		end_framebuffer(lease);
	else if (!lease->had_module)
		card_unload_module();
	fsync(lease->fb.fd);

	if (lease->folder)
		nftw(lease->folder, remove_one, 1, FTW_DEPTH | FTW_MOUNT | FTW_PHYS);
}
