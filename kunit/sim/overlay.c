// SPDX-License-Identifier: GPL-2.0-only
/*
 * A debugfs file that applies the device tree overlay written to it, and
 * removes it on a write of one byte. Mainline has no such interface.
 * On a kernel without overlays it is called "graft", and takes a whole tree.
 */
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "compat.h"
#include "overlay.h"

static ssize_t sim_overlay_write(struct file *file, const char __user *buf, size_t count,
				 loff_t *ppos)
{
	int *id = file->private_data;
	void *blob;
	int ret;

	if (count == 1)
		return of_overlay_remove(id) ?: count;
	if (*id)
		return -EBUSY;

	blob = memdup_user(buf, count);
	if (IS_ERR(blob))
		return PTR_ERR(blob);
	ret = sim_overlay_apply(blob, count, id);
	kfree(blob);

	return ret ?: count;
}

static const struct file_operations sim_overlay_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = sim_overlay_write,
};

static ssize_t sim_graft_write(struct file *file, const char __user *buf, size_t count,
			       loff_t *ppos)
{
	void *tree;

	if (count == 1) {
		sim_ungraft(file->private_data);
		return count;
	}

	tree = memdup_user(buf, count);

	return PTR_ERR_OR_ZERO(tree) ?: sim_graft(file->private_data, tree) ?: count;
}

static const struct file_operations sim_graft_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = sim_graft_write,
};

int sim_overlay_init(struct device *dev, struct dentry *dir)
{
	bool real = IS_ENABLED(CONFIG_OF_OVERLAY);
	void *state = devm_kzalloc(dev, real ? sizeof(int) : sizeof(struct sim_graft), GFP_KERNEL);

	if (!state)
		return -ENOMEM;

	if (real)
		debugfs_create_file("overlay", 0200, dir, state, &sim_overlay_fops);
	else
		debugfs_create_file("graft", 0200, dir, state, &sim_graft_fops);

	return 0;
}
