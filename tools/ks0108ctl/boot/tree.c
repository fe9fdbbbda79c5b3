// SPDX-License-Identifier: GPL-2.0-only
/* A device tree in memory. Unlike in libfdt, a node keeps its address while the tree is changed. */
#include <dirent.h>
#include <endian.h>
#include <stdlib.h>

#include "boot/tree.h"

uint32_t cell_get(const void *at)
{
	uint32_t cell;

	memcpy(&cell, at, sizeof(cell));
	return be32toh(cell);
}

void cell_put(void *at, uint32_t value)
{
	uint32_t cell = htobe32(value);

	memcpy(at, &cell, sizeof(cell));
}

/* Returns the next node in a walk of the tree below @top. Parents come before their children. */
struct node *node_next(const struct node *node, const struct node *top)
{
	if (node->child)
		return node->child;

	while (node != top && !node->sibling)
		node = node->parent;

	return node == top ? NULL : node->sibling;
}

struct node *node_child(const struct node *node, const char *name)
{
	struct node *child;

	if (node)
		for_each_child(child, node)
			if (!strcmp(child->name, name))
				return child;

	return NULL;
}

/* Returns the child called @name, and creates it if need be. With no @parent, makes a new root. */
struct node *node_add(struct node *parent, const char *name)
{
	struct node *node = node_child(parent, name), **last;

	if (node)
		return node;

	node = allocated(calloc(1, sizeof(*node)));
	node->name = allocated(strdup(name));
	node->parent = parent;
	if (parent) {
		for (last = &parent->child; *last; last = &(*last)->sibling)
			;
		*last = node;
	}

	return node;
}

/* Find the child for one part of a path, which may leave out the "@address" of the name. */
static struct node *step(const struct node *node, const char *name)
{
	struct node *child = node_child(node, name);

	if (node && !child)
		for_each_child(child, node)
			if (starts(child->name, name) && child->name[strlen(name)] == '@')
				break;

	return child;
}

/* Returns the node at @path, which may start with an alias. */
struct node *node_at(struct node *root, const char *path)
{
	char *rest = allocated(strdup(path)), *name = strsep(&rest, "/");
	const struct prop *alias = prop_get(node_child(root, "aliases"), name);
	struct node *node = root;

	if (*name)
		node = alias && *alias->data == '/' ? node_at(root, alias->data) : NULL;
	while ((name = strsep(&rest, "/")))
		if (*name)
			node = step(node, name);

	return node;
}

struct node *node_with_phandle(struct node *root, uint32_t phandle)
{
	struct node *node;

	if (phandle)
		for_each_node(node, root)
			if (prop_number(node, "phandle", 0) == phandle)
				return node;

	return NULL;
}

bool node_is_compatible(const struct node *node, const char *with)
{
	const struct prop *list = prop_get(node, "compatible");
	const char *each;

	for_each_string(each, list)
		if (!strcmp(each, with))
			return true;

	return false;
}

struct prop *prop_get(const struct node *node, const char *name)
{
	struct prop *prop;

	if (node)
		for_each_prop(prop, node)
			if (!strcmp(prop->name, name))
				return prop;

	return NULL;
}

/* Set a property. If @data is NULL, the old value is kept, cut or padded with zeros to @size. */
struct prop *prop_set(struct node *node, const char *name, const void *data, size_t size,
		      const struct line *origin)
{
	struct prop *prop = prop_get(node, name);
	char *copy = allocated(calloc(1, size + 2 * CELL));

	if (data)
		memcpy(copy, data, size);
	else if (prop)
		memcpy(copy, prop->data, size < prop->size ? size : prop->size);

	if (!prop) {
		prop = allocated(malloc(sizeof(*prop)));
		prop->name = allocated(strdup(name));
		prop->next = node->props;
		node->props = prop;
	}
	prop->data = copy;
	prop->size = size;
	prop->origin = origin;

	return prop;
}

void prop_delete(struct node *node, const char *name)
{
	struct prop **link = &node->props;

	while (*link && strcmp((*link)->name, name))
		link = &(*link)->next;
	if (*link)
		*link = (*link)->next;
}

uint32_t prop_number(const struct node *node, const char *name, uint32_t absent)
{
	const struct prop *prop = prop_get(node, name);

	return prop && prop->size == CELL ? cell_get(prop->data) : absent;
}

const char *prop_next_string(const struct prop *prop, const char *previous)
{
	const char *next;

	if (!prop)
		return NULL;

	next = previous ? previous + strlen(previous) + 1 : prop->data;
	return next < prop->data + prop->size ? next : NULL;
}

static bool read_folder(struct node *node, const char *path)
{
	DIR *folder = opendir(path);
	struct dirent *entry;

	if (!folder)
		return false;

	while ((entry = readdir(folder))) {
		char *below = format("%s/%s", path, entry->d_name), *data;
		size_t size;

		if (entry->d_type == DT_DIR && *entry->d_name != '.')
			read_folder(node_add(node, entry->d_name), below);

		data = entry->d_type == DT_REG ? file_read(below, &size) : NULL;
		if (data)
			prop_set(node, entry->d_name, data, size, NULL);
		free(data);
		free(below);
	}
	closedir(folder);

	return true;
}

/* Read a tree in the form that sysfs has: a folder for each node, and a file for each property. */
struct node *tree_from_folder(const char *path)
{
	struct node *root = node_add(NULL, "");

	return read_folder(root, path) ? root : NULL;
}
