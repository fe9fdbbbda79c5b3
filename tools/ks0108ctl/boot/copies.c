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

/* The prefix that the firmware uses, or NULL if that leads to the package's own files. */
static const char *other_prefix(const struct config *config)
{
	const char *prefix = config_overlay_prefix(config);
	struct stat ours, theirs;

	/* One folder can be spelt in many ways, on FAT also in capitals. */
	if (!stat(format("%s/" OVERLAYS, config->folder), &ours) &&
	    !stat(format("%s/%s.", config->folder, prefix), &theirs) &&
	    ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino)
		return NULL;

	return strcmp(prefix, OVERLAYS) ? prefix : NULL;
}

void copies_check(const struct config *config)
{
	const char *prefix = other_prefix(config);
	const char *folder = prefix ? dirname(path_of(config, prefix, OVERLAY)) : NULL;

	if (folder && access(folder, F_OK))
		errx(FAILED, "overlay_prefix in %s makes the firmware read overlays from %s, which does not exist",
		     config->path, folder);
}

void copies_make(const struct config *config)
{
	const char *prefix = other_prefix(config);

	for (size_t i = 0; prefix && i < ARRAY_SIZE(names); i++) {
		const char *from = path_of(config, OVERLAYS, names[i]);
		const char *to = path_of(config, prefix, names[i]);
		size_t size = 0, old_size = 0;
		const char *data = file_read(from, &size), *old = file_read(to, &old_size);

		if (!data && !old && !strcmp(names[i], OVERLAY))
			errx(FAILED, "a prefix in %s makes the firmware look for %s, and there is no %s to copy there; install ks0108fb-dkms",
			     config->path, to, from);
		if (!data || (old && size == old_size && !memcmp(data, old, size)))
			continue;

		file_replace(to, data, size, 0644);
		printf("Copied the overlay to %s, where the firmware looks for it.\n", to);
	}
}

static bool is_loaded(const struct config *config, const char *name)
{
	const struct line *line;

	for_each_line(line, config)
		if (!strcmp(line_overlay(line) ?: "", name))
			return true;

	return false;
}

/* Only those that nothing uses, and that could be made again. */
void copies_remove(const struct config *config)
{
	const char *prefix = other_prefix(config);

	for (size_t i = 0; prefix && i < ARRAY_SIZE(names); i++)
		if (!is_loaded(config, names[i]) &&
		    !access(path_of(config, OVERLAYS, names[i]), F_OK))
			unlink(path_of(config, prefix, names[i]));
}
