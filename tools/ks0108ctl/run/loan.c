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
#include "run/loan.h"

#define DEFAULT_DEPTH	32

static bool set_dither(const struct fb *fb, bool dither)
{
	int fd = open(format(FB_FOLDER "/device/dither", fb->number), O_WRONLY | O_CLOEXEC);

	return fd >= 0 && dprintf(fd, "%d", dither) > 0 && !close(fd);
}

/* Wayland needs such a folder, and neither sudo nor a service brings one. */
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

/* This leaves the panel as it is. */
void loan_prepare(struct loan *loan, const struct options *options)
{
	struct fb *fb = &loan->fb;

	fb_open(fb, options->device, O_RDWR);
	if (flock(fb->fd, LOCK_EX | LOCK_NB))
		errx(FAILED, "another 'ks0108ctl run' has %s", fb->path);

	loan->options = options;
	loan->had_module = card_module_is_loaded();
	loan->blanked = fb_is_blanked(fb);
	loan->dithered = !strcmp(fb_attribute(fb->number, "device/dither"), "1");
	loan->size = pread(fb->fd, loan->pixels, sizeof(loan->pixels), 0);
	console_loan_prepare(&loan->console, fb);
	loan->folder = make_runtime_folder();
}

static void begin_framebuffer(const struct loan *loan)
{
	uint32_t depth = loan->options->depth ?: DEFAULT_DEPTH;
	struct fb fb = loan->fb;

	console_loan_begin(&loan->console, &fb);
	fb.var.yres_virtual = fb.var.yres;
	fb_set_depth(&fb, depth);
	if (fb.var.bits_per_pixel != depth)
		errx(FAILED, "%s does not take %u bits a pixel", fb.path, depth);

	fb_set_blanked(&fb, false);
	fb_put(&fb, &(struct screen){ });
}

void loan_begin(const struct loan *loan)
{
	/* A card hides the console by itself, and a panic's message can then still appear. */
	if (loan->options->drm)
		card_load_module();
	else
		begin_framebuffer(loan);

	if (loan->options->threshold && loan->dithered && !set_dither(&loan->fb, false))
		warn("shades will be dithered, because --threshold cannot be set%s", sudo_hint());
}

static void end_framebuffer(const struct loan *loan)
{
	struct fb fb = loan->fb;

	fb_set_depth(&fb, fb.var.bits_per_pixel);
	console_loan_end(&fb);
	if (loan->console.drawing || console_is_drawing(&fb, terminal_front()))
		console_repaint(&fb);
	else if (pwrite(fb.fd, loan->pixels, loan->size, 0) != loan->size)
		warn("cannot put the picture back on %s", fb.path);

	if (fb_is_blanked(&fb) != loan->blanked)
		ioctl(fb.fd, FBIOBLANK, loan->blanked ? FB_BLANK_POWERDOWN : FB_BLANK_UNBLANK);
}

/* This works from whatever point loan_begin() and the program got to. */
void loan_end(void *data)
{
	const struct loan *loan = data;

	if (loan->options->threshold && loan->dithered)
		set_dither(&loan->fb, true);

	console_loan_mend_terminal(&loan->console);
	if (!loan->options->drm)
		end_framebuffer(loan);
	else if (!loan->had_module)
		card_unload_module();
	fsync(loan->fb.fd);

	if (loan->folder)
		nftw(loan->folder, remove_one, 1, FTW_DEPTH | FTW_MOUNT | FTW_PHYS);
}
