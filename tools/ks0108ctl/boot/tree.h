/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TREE_H
#define TREE_H

#include "ctl.h"

#define LIVE_TREE	"/sys/firmware/devicetree/base"
#define CELL		sizeof(uint32_t)

struct line;

struct prop {
	const char *name;
	char *data;			/* padded with zeros, so it is always a valid string */
	size_t size;
	const struct line *origin;	/* the line of config.txt that set the property, or NULL */
	struct prop *next;
};

struct node {
	const char *name;
	struct node *parent, *child, *sibling;
	struct prop *props;
};

#define for_each_child(each, node)	for (each = (node)->child; each; each = (each)->sibling)
#define for_each_node(each, top)	for (each = (top); each; each = node_next(each, top))
#define for_each_prop(each, node)	for (each = (node)->props; each; each = (each)->next)

/* These two return NULL if the tree is missing or broken. */
struct node *tree_from_file(const char *path, const struct line *origin);
struct node *tree_from_folder(const char *path);

/* A lookup returns NULL if it finds nothing. Most accept NULL too, so that they can be chained. */
struct node *node_next(const struct node *node, const struct node *top);
struct node *node_child(const struct node *node, const char *name);
struct node *node_add(struct node *parent, const char *name);
struct node *node_at(struct node *root, const char *path);
struct node *node_with_phandle(struct node *root, uint32_t phandle);
bool node_is_compatible(const struct node *node, const char *with);

struct prop *prop_get(const struct node *node, const char *name);
struct prop *prop_set(struct node *node, const char *name, const void *data, size_t size,
		      const struct line *origin);
void prop_delete(struct node *node, const char *name);
uint32_t prop_number(const struct node *node, const char *name, uint32_t absent);
const char *prop_next_string(const struct prop *prop, const char *previous);

#define for_each_string(each, prop) \
	for (each = prop_next_string(prop, NULL); each; each = prop_next_string(prop, each))

uint32_t cell_get(const void *at);
void cell_put(void *at, uint32_t value);

#endif
