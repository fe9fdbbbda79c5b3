// SPDX-License-Identifier: GPL-2.0-only
/* In debugfs, "stall" is a folder that takes seconds to enter, like a file system that hangs. */
#include <linux/debugfs.h>
#include <linux/delay.h>

#include "sim.h"

#define SIM_STALL_S	5

static struct vfsmount *sim_stall(struct dentry *dentry, void *data)
{
	ssleep(SIM_STALL_S);
	return ERR_PTR(-EIO);
}

void sim_add_stall(struct dentry *dir)
{
	debugfs_create_automount("stall", dir, sim_stall, NULL);
}
