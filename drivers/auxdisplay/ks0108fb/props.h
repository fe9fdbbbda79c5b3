/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PROPS_H
#define KS0108_PROPS_H

#include <linux/gpio/consumer.h>

struct device;
struct ks0108_format;
struct ks0108_panel;

int ks0108_read_format(struct device *dev, struct ks0108_format *format);
struct gpio_desc *ks0108_claim_line(struct device *dev, const char *name, int index,
				    enum gpiod_flags flags);
int ks0108_claim_panel(struct device *dev, const struct ks0108_format *format,
		       struct ks0108_panel *panel);

#endif
