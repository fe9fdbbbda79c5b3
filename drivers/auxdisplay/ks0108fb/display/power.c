// SPDX-License-Identifier: GPL-2.0-only
/* The supply, the reset line and the backlight. */
#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "bus/bus.h"
#include "power.h"
#include "props.h"

/* The data sheet wants /RST low for 1 us once the supply is up. The rest is for its rise. */
#define KS0108_RESET_US	1000

/* A supply or a backlight has a driver of its own, so we learn only that it is missing. */
static int ks0108_power_missing(struct device *dev, const char *name, const void *error)
{
	return dev_err_probe(dev, PTR_ERR(error),
			     "%s: its line is already in use, or its driver is missing\n", name);
}

int ks0108_power_claim(struct ks0108_power *power, struct device *dev)
{
	if (gpiod_count(dev, "reset") > 0)
		power->reset = ks0108_claim_line(dev, "reset", 0, GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return PTR_ERR(power->reset);

	power->vdd = devm_regulator_get_optional(dev, "vdd");
	if (PTR_ERR(power->vdd) == -ENODEV)
		power->vdd = NULL;
	else if (IS_ERR(power->vdd))
		return ks0108_power_missing(dev, "vdd-supply", power->vdd);

	power->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(power->backlight))
		return ks0108_power_missing(dev, "backlight", power->backlight);

	return 0;
}

int ks0108_power_on(const struct ks0108_power *power)
{
	int ret = power->vdd ? regulator_enable(power->vdd) : 0;

	if (ret)
		return ret;

	fsleep(KS0108_RESET_US);
	gpiod_set_value_cansleep(power->reset, 0);

	return 0;
}

/* Set /RST again while the power is on. Returns NULL, or why the chips may have been reset. */
const char *ks0108_power_restore(const struct ks0108_power *power)
{
	return ks0108_bus_restore_line(power->reset, false);
}

void ks0108_power_off(const struct ks0108_power *power)
{
	gpiod_set_value_cansleep(power->reset, 1);
	if (power->vdd)
		regulator_disable(power->vdd);
}

void ks0108_power_light(const struct ks0108_power *power, bool on)
{
	if (on)
		backlight_enable(power->backlight);
	else
		backlight_disable(power->backlight);
}
