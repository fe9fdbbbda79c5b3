/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_SIM_OVERLAY_H
#define KS0108_SIM_OVERLAY_H

struct dentry;
struct device;

int sim_overlay_init(struct device *dev, struct dentry *dir);

#endif
