/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OVERLAY_H
#define OVERLAY_H

#include "boot/tree.h"

struct node *overlay_label(struct node *base, const char *label, struct node *node);
void overlay_link(struct node *base, struct node *overlay);
void overlay_merge(struct node *base, struct node *overlay);

/* override.c */
bool override_apply(struct node *tree, const char *param, const struct line *origin);

#endif
