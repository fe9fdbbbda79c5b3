// SPDX-License-Identifier: GPL-2.0-only
/*
 * What stands in for overlays on a kernel without them, as distributions build it. The
 * host applies the overlay to a copy of the board's tree, and the nodes that this adds
 * are linked into the running one. That takes no lock, and they are never freed.
 */
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/of_fdt.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "overlay.h"

/* The kernel caches nodes by their phandles, which the next overlay will use again. */
static void sim_forget(struct device_node *node)
{
	node->phandle = 0;
	for (node = node->child; node; node = node->sibling)
		sim_forget(node);
}

static int sim_link_new(struct sim_graft *graft, struct device_node *live,
			struct device_node *copy)
{
	struct device_node *node, *next, *old;
	int ret = 0;

	for (node = copy->child; node && !ret; node = next) {
		next = node->sibling;
		for (old = live->child; old && strcmp(old->full_name, node->full_name);)
			old = old->sibling;

		if (old) {
			ret = sim_link_new(graft, old, node);
		} else if (graft->count == ARRAY_SIZE(graft->nodes)) {
			ret = -E2BIG;
		} else {
			node->parent = live;
			node->sibling = live->child;
			live->child = node;
			graft->nodes[graft->count++] = node;
		}
	}

	return ret;
}

static struct device *sim_add_device(struct device_node *node)
{
	struct i2c_adapter *adapter = of_find_i2c_adapter_by_node(node->parent);
	struct platform_device *device;
	struct i2c_board_info info;
	struct i2c_client *client;

	if (!adapter) {
		device = of_platform_device_create(node, NULL, NULL);
		return device ? &device->dev : NULL;
	}

	of_i2c_get_board_info(&adapter->dev, node, &info);
	client = i2c_new_client_device(adapter, &info);
	put_device(&adapter->dev);

	return IS_ERR(client) ? NULL : &client->dev;
}

/* The nodes point into @tree from then on. */
int sim_graft(struct sim_graft *graft, const void *tree)
{
	struct device_node *copy;
	unsigned int i;
	int ret;

	if (graft->count)
		return -EBUSY;
	if (!of_fdt_unflatten_tree(tree, NULL, &copy))
		return -EINVAL;

	ret = sim_link_new(graft, of_root, copy);
	for (i = 0; i < graft->count; i++)
		graft->devices[i] = sim_add_device(graft->nodes[i]);

	return ret;
}

void sim_ungraft(struct sim_graft *graft)
{
	while (graft->count) {
		struct device *dev = graft->devices[--graft->count];
		struct device_node *node = graft->nodes[graft->count];

		if (dev && i2c_verify_client(dev))
			i2c_unregister_device(to_i2c_client(dev));
		else if (dev)
			of_platform_device_destroy(dev, NULL);
		node->parent->child = node->sibling;
		sim_forget(node);
	}
}
