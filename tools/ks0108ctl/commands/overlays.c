// SPDX-License-Identifier: GPL-2.0-only
/* overlays: what the boot partition needs once the package's overlays have been put there. */
#include "boot/copies.h"
#include "boot/store.h"

int command_overlays(const struct options *options)
{
	struct store store, included;
	const struct entry *entry;

	store_load(&store, options->config);
	store_save_migrated(&store);
	/* Where config.txt is generated, users keep our entry in a file that it includes. */
	for_each_entry(entry, store.entries) {
		if (entry->line->included) {
			store_load(&included, entry->line->path);
			store_save_migrated(&included);
		}
	}

	if (copies_are_used(&store.config)) {
		copies_check(&store.config);
		copies_make(&store.config, false);
	}

	return OK;
}
