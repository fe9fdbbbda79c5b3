// SPDX-License-Identifier: GPL-2.0-only
/*
 * Applying an overlay as the Pi's firmware does: link it, set its parameters, and merge it. libfdt
 * links and merges in one step, which leaves no chance to set the parameters.
 */
#include <stdlib.h>

#include "boot/overlay.h"

static uint32_t highest_phandle(struct node *root)
{
	uint32_t highest = 0;
	struct node *node;

	for_each_node(node, root)
		if (prop_number(node, "phandle", 0) > highest)
			highest = prop_number(node, "phandle", 0);

	return highest;
}

/*
 * Returns the node that has @label. If there is none, give the label to @node, or to a new node if
 * @node is NULL: the label may belong to a board or an overlay that we could not read.
 */
struct node *overlay_label(struct node *base, const char *label, struct node *node)
{
	struct node *symbols = node_add(base, "__symbols__");
	const struct prop *known = prop_get(symbols, label);
	struct node *found = known ? node_at(base, known->data) : NULL;
	const char *path;
	char phandle[CELL];

	if (found)
		return found;

	node = node ?: node_add(base, label);
	path = format("/%s", node->name);
	prop_set(symbols, label, path, strlen(path) + 1, NULL);
	cell_put(phandle, prop_number(node, "phandle", highest_phandle(base) + 1));
	prop_set(node, "phandle", phandle, CELL, NULL);

	return node;
}

static char *cell_of(const struct node *node, const char *name, size_t offset)
{
	const struct prop *prop = prop_get(node, name);

	if (!prop || prop->size < CELL || offset > prop->size - CELL)
		return NULL;

	return prop->data + offset;
}

static void add_to(char *cell, uint32_t amount)
{
	if (cell)
		cell_put(cell, cell_get(cell) + amount);
}

/*
 * Add @by to each phandle by which the overlay refers to its own nodes. The tree @fixups mirrors
 * the nodes, and lists the offset of each such reference.
 */
static void shift_references(const struct node *fixups, const struct node *node, uint32_t by)
{
	const struct node *child;
	const struct prop *offsets;

	for_each_prop(offsets, fixups)
		for (size_t at = 0; at + CELL <= offsets->size; at += CELL)
			add_to(cell_of(node, offsets->name, cell_get(offsets->data + at)), by);
	for_each_child(child, fixups)
		shift_references(child, node_child(node, child->name), by);
}

/* Write @phandle wherever the overlay uses a label. @places lists "path:property:offset". */
static void resolve(struct node *overlay, const struct prop *places, uint32_t phandle)
{
	const char *place;

	for_each_string(place, places) {
		char *rest = allocated(strdup(place));
		const char *path = strsep(&rest, ":"), *name = strsep(&rest, ":");
		char *cell = rest ? cell_of(node_at(overlay, path), name, atol(rest)) : NULL;

		if (cell)
			cell_put(cell, phandle);
	}
}

/* Point the overlay's references into @base, and renumber its phandles to follow those of @base. */
void overlay_link(struct node *base, struct node *overlay)
{
	const struct prop *places;
	struct node *node;
	uint32_t by;

	for_each_prop(places, node_add(overlay, "__fixups__"))
		resolve(overlay, places,
			prop_number(overlay_label(base, places->name, NULL), "phandle", 0));

	by = highest_phandle(base);
	for_each_node(node, overlay)
		add_to(cell_of(node, "phandle", 0), by);
	shift_references(node_add(overlay, "__local_fixups__"), overlay, by);
}

static void copy_into(struct node *target, const struct node *from, bool top)
{
	const struct node *child;
	const struct prop *prop;

	for_each_prop(prop, from)
		if (!top || strcmp(prop->name, "phandle"))
			prop_set(target, prop->name, prop->data, prop->size, prop->origin);
	for_each_child(child, from)
		copy_into(node_add(target, child->name), child, false);
}

static bool is_within(const struct node *node, const struct node *top)
{
	while (node && node != top)
		node = node->parent;

	return node;
}

/* Merge the overlay's fragments that are switched on, and whose target is in @tree. */
static void merge_into(struct node *tree, struct node *overlay)
{
	struct node *fragment;

	for_each_child(fragment, overlay) {
		struct node *body = node_child(fragment, "__overlay__"), *target;
		const struct prop *path = prop_get(fragment, "target-path");

		if (!body || (path && tree == overlay))
			continue;

		target = path ? node_at(tree, path->data) :
				node_with_phandle(tree, prop_number(fragment, "target", 0));
		if (target && !is_within(target, body)) {
			copy_into(target, body, true);
			body->name = "__dormant__";
		}
	}
}

/* A fragment may amend another fragment, so merge those first, and then the rest into @base. */
void overlay_merge(struct node *base, struct node *overlay)
{
	merge_into(overlay, overlay);
	merge_into(base, overlay);
}
