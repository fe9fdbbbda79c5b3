/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PROPS_H
#define KS0108_PROPS_H

struct device;
struct ks0108_format;
struct ks0108_panel;

int ks0108_read_format(struct device *dev, struct ks0108_format *format);
int ks0108_claim_panel(struct device *dev, unsigned int chips, struct ks0108_panel *panel);

#endif
