/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ENTRY_H
#define ENTRY_H

#include "boot/config.h"

/* One dtoverlay=ks0108, with the dtparam lines that continue it. */
struct entry {
	const struct line *line;
	const char *params;	/* the overlay's own parameters, each after a comma */
	bool conditional;
	bool shields;		/* the entry keeps board parameters from an earlier overlay */
	const struct line *included;	/* one of its lines in an included file, or NULL */
	struct entry *next;
};

#define for_each_entry(each, list)	for (each = (list); each; each = (each)->next)

struct entry *entries_find(struct config *config);
void entries_warn_of_losses(const struct config *config, const struct entry *entries);
char *entry_put(const struct config *config, const struct entry *old, const char *params);
char *entries_remove(const struct config *config);

#endif
