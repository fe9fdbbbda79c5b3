/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ENTRY_H
#define ENTRY_H

#include "boot/config.h"
#include "boot/params.h"

/* One dtoverlay=ks0108, with the dtparam lines that continue it. */
struct entry {
	const struct line *line;
	const struct params *params;
	const struct line *included;	/* one of its lines in an included file, or NULL */
	const struct line *stray;	/* one of its lines in another [section], or NULL */
	struct entry *next;
};

#define for_each_entry(each, list)	for (each = (list); each; each = (each)->next)

struct entry *entries_find(struct config *config);
char *entries_migrate(const struct config *config, bool *word_added);
char *entry_put(const struct config *config, const struct entry *old, const struct params *params);
char *entries_remove(const struct config *config);

#endif
