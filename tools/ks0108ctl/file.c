// SPDX-License-Identifier: GPL-2.0-only
/* Whole files, read and written in one step. */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "ctl.h"

#define DRAFT	"%s.ks0108fb-new-%s"

/*
 * Returns the first MAX_FILE bytes of a file with a NUL added, or NULL with errno set. @size gets
 * the number of bytes, and may be NULL.
 */
char *file_read(const char *path, size_t *size)
{
	FILE *file = fopen(path, "re");
	size_t got;
	char *data;
	int error;

	if (!file)
		return NULL;

	data = allocated(malloc(MAX_FILE + 1));
	got = fread(data, 1, MAX_FILE, file);
	error = ferror(file) ? errno : 0;
	fclose(file);
	if (error) {
		free(data);
		errno = error;
		return NULL;
	}

	data[got] = '\0';
	if (size)
		*size = got;

	return allocated(realloc(data, got + 1));
}

/* Returns the number in a device tree property of one cell, or @absent if there is none. */
uint32_t file_cell(const char *path, uint32_t absent)
{
	size_t size = 0;
	const void *cell = file_read(path, &size);

	return size == sizeof(uint32_t) ? be32toh(*(const uint32_t *)cell) : absent;
}

/* Write a number to a file in sysfs. Returns false, with errno set, if that fails. */
bool file_set_number(const char *path, int number)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	return fd >= 0 && dprintf(fd, "%d", number) > 0 && !close(fd);
}

/* Returns the last value of @name in a file of shell variables, without quotes, or NULL. */
char *file_setting(const char *path, const char *name)
{
	char *text = file_read(path, NULL), *line, *value = NULL;

	while ((line = strsep(&text, "\r\n"))) {
		line += strspn(line, " \t");
		if (!starts(line, name) || line[strlen(name)] != '=')
			continue;

		line += strlen(name) + 1;
		if (*line == '"' || *line == '\'')
			value = *line++ == '"' ? strsep(&line, "\"") : strsep(&line, "'");
		else
			value = strsep(&line, " \t");
	}

	return value;
}

/*
 * Remove the drafts of @path that a power cut or SIGKILL has left behind. A draft that is still
 * being written is locked, and stays.
 */
static void remove_drafts(const char *path)
{
	glob_t drafts;

	glob(format(DRAFT, path, "??????"), 0, NULL, &drafts);
	for (size_t i = 0; i < drafts.gl_pathc; i++) {
		int fd = open(drafts.gl_pathv[i], O_RDONLY | O_NONBLOCK | O_CLOEXEC);

		if (!flock(fd, LOCK_EX | LOCK_NB))
			unlink(drafts.gl_pathv[i]);
		close(fd);
	}
	globfree(&drafts);
}

/*
 * Write a temporary file, the draft, beside @path. Rename it to @path if @keep, or else remove it.
 */
static void write_draft(const char *path, const void *data, size_t size, mode_t mode, bool keep)
{
	char *draft = format(DRAFT, path, "XXXXXX");
	sigset_t all, before;
	FILE *file;
	int fd;

	remove_drafts(path);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	fd = mkstemp(draft);
	if (fd < 0)
		err(FAILED, "cannot write beside %s%s", path, sudo_hint());

	flock(fd, LOCK_EX);
	/* Ignore an error here, because FAT has no file modes. */
	fchmod(fd, mode);
	file = allocated(fdopen(fd, "w"));
	if (fwrite(data, 1, size, file) != size || fflush(file) || fsync(fd) || fclose(file) ||
	    (keep ? rename(draft, path) : unlink(draft))) {
		warn("%s is unchanged", path);
		unlink(draft);
		exit(FAILED);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);

	fd = open(dirname(draft), O_RDONLY | O_CLOEXEC);
	fsync(fd);
	close(fd);
}

/* Replace a file so that a power cut leaves the old file or the new one, never a part. */
void file_replace(const char *path, const void *data, size_t size, mode_t mode)
{
	write_draft(path, data, size, mode, true);
}

/* Returns the disk space that a file of @size bytes takes on the file system of @path. */
size_t file_room(const char *path, size_t size)
{
	struct statvfs system;

	return statvfs(path, &system) || !system.f_frsize ? size : roundup(size, system.f_frsize);
}

/* End the program unless @room bytes can be written beside @path. */
void file_try(const char *path, size_t room)
{
	if (room)
		write_draft(path, allocated(calloc(1, room)), room, 0600, false);
}

/* Returns a hint to add to an error message, if the call that just failed lacked permission. */
const char *sudo_hint(void)
{
	return errno == EACCES ? " (use sudo)" : "";
}

/* Make a temporary folder that only this user can enter. Returns its path, or NULL. */
char *folder_make(void)
{
	return mkdtemp(format("/tmp/ks0108ctl-XXXXXX"));
}

static int remove_one(const char *path, const struct stat *status __always_unused,
		      int kind __always_unused, struct FTW *place __always_unused)
{
	return remove(path);
}

void folder_remove(const char *path)
{
	nftw(path, remove_one, 1, FTW_DEPTH | FTW_MOUNT | FTW_PHYS);
}
