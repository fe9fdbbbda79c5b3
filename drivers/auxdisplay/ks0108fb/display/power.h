/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_POWER_H
#define KS0108_POWER_H

#include <linux/types.h>

struct device;

/**
 * struct ks0108_power - what a panel has besides its bus; each may be NULL
 * @vdd: the supply
 * @reset: /RST
 * @backlight: the backlight
 */
struct ks0108_power {
	struct regulator *vdd;
	struct gpio_desc *reset;
	struct backlight_device *backlight;
};

int ks0108_power_claim(struct ks0108_power *power, struct device *dev);
int ks0108_power_on(const struct ks0108_power *power);
const char *ks0108_power_restore(const struct ks0108_power *power);
void ks0108_power_off(const struct ks0108_power *power);
void ks0108_power_light(const struct ks0108_power *power, bool on);

#endif
