// SPDX-License-Identifier: GPL-2.0-only
/* The package puts our overlays into overlays/. The firmware may need copies elsewhere. */
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "boot/copies.h"
#include "boot/params.h"

static const char *const names[] = { OVERLAY, BACKPACK_OVERLAY, "ks0068" };

static char *path_of(const struct config *config, const char *prefix, const char *name)
{
	return format("%s/%s%s.dtbo", config->folder, prefix, name);
}

/* Returns the firmware's prefix for overlays, or NULL if it leads to the package's own files. */
static const char *other_prefix(const struct config *config, const char *os_prefix)
{
	const char *prefix = config_overlay_prefix(config, os_prefix);
	struct stat ours, theirs;

	/* Compare inodes, as a folder's path can be spelt in many ways, on FAT also in capitals. */
	if (!stat(format("%s/" OVERLAYS, config->folder), &ours) &&
	    !stat(format("%s/%s.", config->folder, prefix), &theirs) &&
	    ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino)
		return NULL;

	return strcmp(prefix, OVERLAYS) ? prefix : NULL;
}

/*
 * Returns the overlay prefix of an os_prefix line that does not apply now but may later, or NULL.
 * Ubuntu tries a new kernel from another folder, which then replaces the current one.
 */
static const char *next_prefix(const struct config *config, const struct line *line)
{
	const char *prefix = strcmp(line->key, "os_prefix") || line->applies || line->never ? NULL :
			     other_prefix(config, line->value);

	return prefix && strcmp(prefix, config_overlay_prefix(config, "")) ? prefix : NULL;
}

void copies_check(const struct config *config)
{
	const char *prefix = other_prefix(config, NULL);
	const char *folder = prefix ? dirname(path_of(config, prefix, OVERLAY)) : NULL;

	if (folder && access(folder, F_OK))
		errx(FAILED, "overlay_prefix in %s makes the firmware read overlays from %s, which does not exist",
		     config->path, folder);
}

static size_t copy_to(const struct config *config, const char *prefix, bool dry_run)
{
	size_t room = 0;

	for (size_t i = 0; prefix && i < ARRAY_SIZE(names); i++) {
		const char *from = path_of(config, OVERLAYS, names[i]);
		const char *to = path_of(config, prefix, names[i]);
		size_t size = 0, old_size = 0;
		const char *data = file_read(from, &size), *old = file_read(to, &old_size);

		/* A dry run lets this pass: "make install" does one before it installs overlays. */
		if (!data && !old && !dry_run && !strcmp(names[i], OVERLAY))
			errx(FAILED, "a prefix in %s makes the firmware look for %s, and there is no %s to copy there; install ks0108fb-dkms",
			     config->path, to, from);
		if (!data || (old && size == old_size && !memcmp(data, old, size)))
			continue;

		room += file_room(config->path, size);
		if (dry_run)
			continue;

		file_replace(to, data, size, 0644);
		printf("Copied the overlay to %s, where the firmware looks for it.\n", to);
	}

	return room;
}

/* Copy our overlays to where the firmware looks for them. Returns the disk space this takes. */
size_t copies_make(const struct config *config, bool dry_run)
{
	size_t room = copy_to(config, other_prefix(config, NULL), dry_run);
	const struct line *line;

	for_each_line(line, config)
		room += copy_to(config, next_prefix(config, line), dry_run);

	return room;
}

/* Returns the path of the ks0108 overlay that will boot, once copies_make() has done its work. */
const char *copies_original(const struct config *config)
{
	const char *path = path_of(config, OVERLAYS, OVERLAY);

	return access(path, F_OK) ? path_of(config, config_overlay_prefix(config, NULL), OVERLAY) :
				    path;
}

static bool is_loaded(const struct config *config, const char *name)
{
	const struct line *line;

	for_each_line(line, config)
		if (!strcmp(line_overlay(line) ?: "", name))
			return true;

	return false;
}

bool copies_are_used(const struct config *config)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (is_loaded(config, names[i]))
			return true;

	return false;
}

/* Returns the path of an overlay of ours that config.txt loads but that is missing, or NULL. */
const char *copies_missing(const struct config *config)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const char *path = path_of(config, config_overlay_prefix(config, NULL), names[i]);

		if (is_loaded(config, names[i]) && access(path, F_OK))
			return path;
	}

	return NULL;
}

/* Remove the copies under @prefix that no line loads, if their originals are still there. */
static void remove_from(const struct config *config, const char *prefix)
{
	for (size_t i = 0; prefix && i < ARRAY_SIZE(names); i++)
		if (!is_loaded(config, names[i]) &&
		    !access(path_of(config, OVERLAYS, names[i]), F_OK))
			unlink(path_of(config, prefix, names[i]));
}

void copies_remove(const struct config *config)
{
	const struct line *line;

	remove_from(config, other_prefix(config, NULL));
	for_each_line(line, config)
		remove_from(config, next_prefix(config, line));
}
