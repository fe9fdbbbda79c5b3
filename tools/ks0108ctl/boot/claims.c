// SPDX-License-Identifier: GPL-2.0-only
/* Which of the header's GPIOs the devices of a tree use. */
#include <stdlib.h>

#include "boot/claims.h"

struct search {
	struct node *root;
	const struct node *device;
	const struct line *origin;	/* the line that switched the device on */
	struct claim *found;
};

bool claims_is_header(const struct node *node)
{
	return node_is_compatible(node, "brcm,bcm2835-gpio") ||
	       node_is_compatible(node, "brcm,bcm2711-gpio") ||
	       node_is_compatible(node, "raspberrypi,rp1-gpio");
}

void claims_add(struct claim **list, struct claim claim)
{
	while (*list)
		list = &(*list)->next;

	*list = allocated(malloc(sizeof(claim)));
	**list = claim;
	(*list)->next = NULL;
}

static void add(struct search *search, const struct prop *prop, unsigned int gpio, bool muxed)
{
	claims_add(&search->found, (struct claim){
		.gpio = gpio,
		.user = search->device->name,
		.origin = prop->origin ?: search->origin,
		.muxed = muxed,
		.by_panel = node_is_compatible(search->device, "samsung,ks0108") ||
			    starts(search->device->name, "ks0108-"),
	});
}

static bool is_below_header(const struct node *node)
{
	while (node && !claims_is_header(node))
		node = node->parent;

	return node;
}

/* Claim a pin group and its subgroups. Pins are listed as numbers, or as names like "gpio18". */
static void add_group(struct search *search, struct node *group)
{
	struct node *node;

	for_each_node(node, group) {
		const struct prop *numbers = prop_get(node, "brcm,pins");
		const struct prop *names = prop_get(node, "pins");
		const char *name;

		for (size_t at = 0; numbers && at + CELL <= numbers->size; at += CELL)
			add(search, numbers, cell_get(numbers->data + at), true);
		for_each_string(name, names)
			if (starts(name, "gpio"))
				add(search, names, atoi(name + strlen("gpio")), true);
	}
}

static void add_groups(struct search *search, const struct prop *phandles)
{
	for (size_t at = 0; at + CELL <= phandles->size; at += CELL) {
		struct node *group = node_with_phandle(search->root, cell_get(phandles->data + at));

		if (is_below_header(group))
			add_group(search, group);
	}
}

/*
 * Each entry of @list is a lone 0, or a controller's phandle followed by as many cells as the
 * controller's property @cells says.
 */
static void add_references(struct search *search, const struct prop *list, const char *cells)
{
	for (size_t at = 0; at + 2 * CELL <= list->size; at += CELL) {
		const struct node *controller = node_with_phandle(search->root,
								  cell_get(list->data + at));

		if (claims_is_header(controller))
			add(search, list, cell_get(list->data + at + CELL), false);
		if (controller)
			at += CELL * (uint8_t)prop_number(controller, cells, 2);
	}
}

/* Each entry of @list is two cells: a pin and its flags. */
static void add_pairs(struct search *search, const struct prop *list)
{
	for (size_t at = 0; at + CELL <= list->size; at += 2 * CELL)
		add(search, list, cell_get(list->data + at), false);
}

static void add_device(struct search *search, const struct node *node)
{
	const struct node *interrupts = node_with_phandle(search->root,
							  prop_number(node, "interrupt-parent", 0));
	const struct prop *prop;

	search->device = node;
	for_each_prop(prop, node) {
		if (!strcmp(prop->name, "pinctrl-0")) {
			add_groups(search, prop);
		} else if (!strcmp(prop->name, "interrupts")) {
			if (claims_is_header(interrupts))
				add_pairs(search, prop);
		} else if (!strcmp(prop->name, "interrupts-extended")) {
			add_references(search, prop, "#interrupt-cells");
		} else if (!strcmp(prop->name, "gpios") && prop_get(node, "gpio-hog")) {
			if (claims_is_header(node->parent))
				add_pairs(search, prop);
		} else if (strstr(prop->name, "gpio") &&
			   matches("(^|[-,_])gpios?$", prop->name, false)) {
			add_references(search, prop, "#gpio-cells");
		}
	}
}

static void visit(struct search *search, const struct node *node, const struct line *origin)
{
	const struct prop *status = prop_get(node, "status"), *groups = prop_get(node, "pinctrl-0");
	const struct node *child;

	if (starts(node->name, "__") || (status && !starts(status->data, "ok")))
		return;

	if (status && status->origin)
		origin = status->origin;
	search->origin = groups && groups->origin ? groups->origin : origin;
	add_device(search, node);

	for_each_child(child, node)
		visit(search, child, origin);
}

struct claim *claims_find(struct node *root)
{
	struct search search = { .root = root };

	if (root)
		visit(&search, root, NULL);

	return search.found;
}
