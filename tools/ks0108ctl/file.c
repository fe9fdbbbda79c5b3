// SPDX-License-Identifier: GPL-2.0-only
/* Whole files, read and written in one step. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl.h"

/* Its first MAX_FILE bytes and a NUL; or NULL, with errno set. @size may be NULL. */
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

/* A power cut leaves the old file or the new one, never a part. */
void file_replace(const char *path, const void *data, size_t size, mode_t mode)
{
	char *temporary = format("%s.XXXXXX", path);
	int fd = mkstemp(temporary);
	FILE *file;

	if (fd < 0)
		err(FAILED, "cannot write beside %s%s", path, sudo_hint());

	/* FAT has no modes, and may say so. */
	fchmod(fd, mode);
	file = allocated(fdopen(fd, "w"));
	if (fwrite(data, 1, size, file) != size || fflush(file) || fsync(fd) || fclose(file) ||
	    rename(temporary, path)) {
		warn("%s is unchanged", path);
		unlink(temporary);
		exit(FAILED);
	}

	fd = open(dirname(temporary), O_RDONLY | O_CLOEXEC);
	fsync(fd);
	close(fd);
}

/* To follow the message of a call that has just failed. */
const char *sudo_hint(void)
{
	return errno == EACCES ? " (use sudo)" : "";
}
