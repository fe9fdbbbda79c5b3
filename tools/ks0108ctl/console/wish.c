// SPDX-License-Identifier: GPL-2.0-only
/*
 * What was asked of the console since the boot, for when screens come and go:
 *
 *   ttyN.wish      this terminal belongs on a panel, in this font
 *   NAME.off       no terminal belongs on this panel
 *   NAME.lent      nor does one for now, while a program has it
 *   ttyN.old-font  this terminal is on a panel, and had this font before.
 *                  The login script in console/profile.sh looks for it too.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "console/terminal.h"
#include "console/wish.h"

#define FOLDER		"/run/ks0108ctl"
#define WISH		FOLDER "/tty%d.wish"
#define OFF		FOLDER "/%s.off"
#define LENT		FOLDER "/%s.lent"
#define OLD_FONT	FOLDER "/tty%d.old-font"

bool wishes_exist(void)
{
	return !access(FOLDER, F_OK);
}

/* Until the file that it returns is closed. udev runs several of us at once. */
int wishes_lock(void)
{
	int fd;

	if (!mkdir(FOLDER, 0755))
		chmod(FOLDER, 0755);
	fd = open(FOLDER "/lock", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0 || flock(fd, LOCK_EX))
		err(FAILED, FOLDER "%s", geteuid() ? " (use sudo)" : "");

	return fd;
}

static bool load(const char *path, void *to, size_t size)
{
	size_t got = 0;
	char *data = file_read(path, &got);

	if (got == size)
		memcpy(to, data, size);
	free(data);

	return got == size;
}

bool wish_get(int vt, struct wish *wish)
{
	return load(format(WISH, vt), wish, sizeof(*wish));
}

void wish_on(int vt, const char *panel, const struct font *font)
{
	struct wish wish = { .font = *font };

	snprintf(wish.panel, sizeof(wish.panel), "%s", panel);
	file_replace(format(WISH, vt), &wish, sizeof(wish), 0644);
	unlink(format(OFF, panel));
}

/* 0 if none belongs on that panel. */
int wish_first_terminal(const char *panel)
{
	struct wish wish;
	int vt;

	for_each_terminal(vt)
		if (wish_get(vt, &wish) && !strcmp(wish.panel, panel))
			return vt;

	return 0;
}

void wish_off(const char *panel)
{
	int vt;

	file_replace(format(OFF, panel), "", 0, 0644);
	while ((vt = wish_first_terminal(panel)))
		if (unlink(format(WISH, vt)))
			err(FAILED, WISH, vt);
}

bool wish_is_off(const char *panel)
{
	return !access(format(OFF, panel), F_OK);
}

void wish_lend(const char *panel, bool lent)
{
	if (lent)
		file_replace(format(LENT, panel), "", 0, 0644);
	else
		unlink(format(LENT, panel));
}

bool wish_is_lent(const char *panel)
{
	return !access(format(LENT, panel), F_OK);
}

bool old_font_get(int vt, struct font *font)
{
	return load(format(OLD_FONT, vt), font, sizeof(*font));
}

void old_font_keep(int vt, const struct font *font)
{
	file_replace(format(OLD_FONT, vt), font, sizeof(*font), 0644);
}

void old_font_forget(int vt)
{
	unlink(format(OLD_FONT, vt));
}
