// SPDX-License-Identifier: GPL-2.0-only
/* Loading config.txt in order to change it, and writing it and its backup. */
#include <unistd.h>

#include "boot/store.h"

#define BACKUP	"%s.ks0108fb-backup"

/* Entries of earlier releases are migrated at once, so that no other code need know of them. */
void store_load(struct store *store, const char *path)
{
	config_load(&store->config, path);
	store->on_disk = store->config.text;
	store->word_added = false;
	entries_find(&store->config);
	store_set(store, entries_migrate(&store->config, &store->word_added));
}

void store_set(struct store *store, const char *text)
{
	config_parse(&store->config, text);
	store->entries = entries_find(&store->config);
}

bool store_differs(const struct store *store)
{
	return strcmp(store->config.text, store->on_disk);
}

static const char *with_bom(const struct store *store, const char *text)
{
	return format("%s%s", store->config.bom, text);
}

/* Returns the disk space that saving takes. */
size_t store_room(const struct store *store, bool backup)
{
	const char *path = store->config.path;

	if (!store_differs(store))
		return 0;

	return file_room(path, strlen(with_bom(store, store->config.text))) +
	       (backup ? file_room(path, strlen(with_bom(store, store->on_disk))) : 0);
}

void store_refuse_note(const struct store *store)
{
	if (config_is_note(&store->config))
		errx(FAILED, "%s is only a note that says that the file has moved.\nMount the boot partition (sudo mount /boot/firmware), and use the file there.",
		     store->config.path);
}

void store_refuse_hazard(const struct store *store, const char *hazard, bool force)
{
	if (hazard)
		warnx("%s%s", force ? "warning: " : "", hazard);
	if (hazard && !force)
		errx(FAILED, "%s is unchanged. If your wiring makes this safe, add --force (with make, FORCE=1).",
		     store->config.path);
}

static void save(const struct store *store, const char *path, const char *text)
{
	const char *whole = with_bom(store, text);

	file_replace(path, whole, strlen(whole), store->config.mode);
}

void store_save(const struct store *store)
{
	save(store, store->config.path, store->config.text);
}

/* Save the file if loading has changed it. The backup still holds what the user last changed. */
void store_save_migrated(const struct store *store)
{
	if (store_differs(store))
		store_save(store);
	if (store->word_added)
		printf("Added level_shifter to the entry in %s, so that the driver goes on reading the panel.\n",
		       store->config.path);
}

/* Returns the backup's path. */
const char *store_make_backup(const struct store *store)
{
	const char *path = format(BACKUP, store->config.path);

	save(store, path, store->on_disk);

	return path;
}

/* Delete the backup if it differs from config.txt by our entries alone. */
void store_remove_backup(const struct store *store)
{
	const char *path = format(BACKUP, store->config.path);
	struct config backup;

	if (config_try(&backup, path))
		return;

	entries_find(&backup);
	if (!strcmp(entries_remove(&backup), store->config.text))
		unlink(path);
	else
		printf("It was edited since the backup was made, so %s stays.\n", path);
}
