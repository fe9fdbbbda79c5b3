/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_SIM_OVERLAY_H
#define KS0108_SIM_OVERLAY_H

struct dentry;
struct device;
struct device_node;

struct sim_graft {
	struct device_node *nodes[8];
	struct device *devices[8];
	unsigned int count;
};

int sim_overlay_init(struct device *dev, struct dentry *dir);
int sim_graft(struct sim_graft *graft, const void *tree);
void sim_ungraft(struct sim_graft *graft);

#endif
