/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef STORE_H
#define STORE_H

#include "boot/entry.h"

/**
 * struct store - config.txt while a command works on it
 * @config: the file as it is going to be
 * @entries: the entries in @config
 * @on_disk: its text as it was loaded
 * @word_added: an entry of an earlier release has been given level_shifter
 */
struct store {
	struct config config;
	const struct entry *entries;
	const char *on_disk;
	bool word_added;
};

void store_load(struct store *store, const char *path);
void store_set(struct store *store, const char *text);
bool store_differs(const struct store *store);
size_t store_room(const struct store *store, bool backup);

void store_refuse_note(const struct store *store);
void store_refuse_hazard(const struct store *store, const char *hazard, bool force);

void store_save(const struct store *store);
void store_save_migrated(const struct store *store);
const char *store_make_backup(const struct store *store);
void store_remove_backup(const struct store *store);

#endif
