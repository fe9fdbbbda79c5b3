// SPDX-License-Identifier: GPL-2.0-only
/* The kernel's table of which framebuffer each terminal is on. */
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "console/fbcon.h"

/* fbcon's switch, or NULL while it has none. Its number is not fixed. */
static const char *find_switch(void)
{
	const char *path = NULL;
	glob_t names;

	glob("/sys/class/vtconsole/vtcon*/name", 0, NULL, &names);
	for (size_t i = 0; i < names.gl_pathc; i++)
		if (strstr(file_read(names.gl_pathv[i], NULL) ?: "", "frame buffer"))
			path = format("%s/bind", dirname(names.gl_pathv[i]));
	globfree(&names);

	return path;
}

static void set_switch(bool on)
{
	const char *path = find_switch();
	int fd = path ? open(path, O_WRONLY | O_CLOEXEC) : -1;

	if (path && (fd < 0 || dprintf(fd, "%d", on) < 0))
		warn("%s", path);
	close(fd);
}

bool fbcon_is_attached(void)
{
	const char *path = find_switch();

	return path && starts(file_read(path, NULL) ?: "", "1");
}

/* The answer means nothing unless fbcon is attached. */
int fbcon_screen_of(int fd, int vt)
{
	struct fb_con2fbmap map = { .console = vt };

	return ioctl(fd, FBIOGET_CON2FBMAP, &map) ? NO_SCREEN : (int)map.framebuffer;
}

/* A screen can go at any time, so callers look at the outcome instead. */
void fbcon_move(int fd, int vt, int screen)
{
	ioctl(fd, FBIOPUT_CON2FBMAP, &(struct fb_con2fbmap){ vt, screen });
}

/*
 * A move attaches fbcon, with every terminal on that screen. But when fbcon loses
 * its screen it fills the table with the next, and a move to there is no move.
 * Switching it on and off empties the table. It must not just be left on: the
 * kernel would then fail to detach it when this screen goes too.
 */
void fbcon_attach(int fd, int screen)
{
	if (fbcon_screen_of(fd, 1) == screen) {
		set_switch(true);
		set_switch(false);
	}
	fbcon_move(fd, 1, screen);
}

void fbcon_detach(void)
{
	set_switch(false);
}
