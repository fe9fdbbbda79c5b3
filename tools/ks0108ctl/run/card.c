// SPDX-License-Identifier: GPL-2.0-only
/* A panel's DRM card, and the module that makes it. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/card.h"

#define MODULE		"ks0108drm"
#define UNLOAD_TRIES	40
#define UNLOAD_PAUSE_US	50000

static bool succeeds(char *const *argv)
{
	int status = 1;
	pid_t pid;

	if (!posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ))
		waitpid(pid, &status, 0);

	return !status;
}

bool card_module_is_loaded(void)
{
	return !access("/sys/module/" MODULE, F_OK);
}

void card_load_module(void)
{
	/* Use modprobe's full path if possible, because cron's PATH has no sbin. */
	char *modprobe = access("/sbin/modprobe", X_OK) ? "modprobe" : "/sbin/modprobe";

	if (card_module_is_loaded())
		return;

	if (geteuid())
		errx(FAILED, "--drm needs a module that only root can load: use sudo, or run\n"
		     "  sudo modprobe " MODULE);
	if (!succeeds((char *[]){ modprobe, MODULE, NULL }))
		errx(FAILED, "cannot load " MODULE ", which is built only for kernels that have DRM");

	/* Wait until udev has set up the card's device node. */
	succeeds((char *[]){ "udevadm", "settle", "--timeout=5", NULL });
}

/*
 * Unload the module, with retries, as udev and others may have the card open for a moment. If a
 * card stays in use, the module stays loaded.
 */
void card_unload_module(void)
{
	int tries = UNLOAD_TRIES;

	while (syscall(SYS_delete_module, MODULE, O_NONBLOCK) && errno == EWOULDBLOCK && --tries)
		usleep(UNLOAD_PAUSE_US);
}

/* Returns the N of the panel's /dev/dri/cardN. */
int card_number(const struct fb *fb)
{
	const char *path;
	glob_t found;
	int number;

	if (glob(format(FB_FOLDER "/device/ks0108-card*/drm/card*", fb->number), 0, NULL, &found))
		errx(NO_PANEL, "%s has no DRM card; see 'dmesg | grep ks0108'", fb->path);

	number = atoi(basename(found.gl_pathv[0]) + strlen("card"));
	globfree(&found);
	path = format("/dev/dri/card%d", number);
	if (access(path, R_OK | W_OK))
		err(FAILED, "%s%s", path, errno == EACCES ? " (join the group 'video')" : "");

	return number;
}
