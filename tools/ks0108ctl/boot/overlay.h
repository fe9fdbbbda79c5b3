/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OVERLAY_H
#define OVERLAY_H

#include "boot/tree.h"

struct node *overlay_label(struct node *base, const char *label, struct node *node);
void overlay_link(struct node *base, struct node *overlay);
void overlay_merge(struct node *base, struct node *overlay);

/* override.c */
#define OVERRIDE_NO_VALUE	"true"	/* what a parameter without "=" is set to */

bool override_number(const char *value, uint64_t *number);
bool override_switches_on(const char *value);
bool override_apply(struct node *tree, const char *param, const struct line *origin);

#endif
