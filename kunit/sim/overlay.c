// SPDX-License-Identifier: GPL-2.0-only
/*
 * A debugfs file that applies the device tree overlay written to it, and
 * removes it on a write of one byte. Mainline has no such interface.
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

int sim_overlay_init(struct device *dev, struct dentry *dir)
{
	int *id;

	if (!IS_ENABLED(CONFIG_OF_OVERLAY))
		return 0;

	id = devm_kzalloc(dev, sizeof(*id), GFP_KERNEL);
	if (!id)
		return -ENOMEM;

	debugfs_create_file("overlay", 0200, dir, id, &sim_overlay_fops);
	return 0;
}
