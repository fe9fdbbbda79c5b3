// SPDX-License-Identifier: GPL-2.0-only
/* The kernel's table of which framebuffer each terminal is on. */
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "console/fbcon.h"

/* Returns the path of fbcon's "bind" file, or NULL if there is none. Its vtcon number varies. */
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

/* Returns the framebuffer that terminal @vt is on. This is valid only while fbcon is attached. */
int fbcon_screen_of(int fd, int vt)
{
	struct fb_con2fbmap map = { .console = vt };

	return ioctl(fd, FBIOGET_CON2FBMAP, &map) ? NO_SCREEN : (int)map.framebuffer;
}

/* Errors are ignored here: a screen can go at any time, so callers check the outcome instead. */
void fbcon_move(int fd, int vt, int screen)
{
	ioctl(fd, FBIOPUT_CON2FBMAP, &(struct fb_con2fbmap){ vt, screen });
}

/*
 * Attach fbcon to @screen. Moving one terminal does that, and puts all terminals on that screen.
 * But when fbcon loses its screen, it fills its table with the next one, and a move to that screen
 * then does nothing. Binding and unbinding fbcon empties the table. fbcon must not simply be left
 * bound: the kernel would then fail to detach it when this screen goes too.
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
