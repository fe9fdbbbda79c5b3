/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LINES_H
#define LINES_H

#include "wiring/bus.h"

struct gpio_chip *lines_open(const char *path);
int lines_count_free_selects(const struct bus *bus, struct gpio_chip *chip,
			     const struct params *params);
void lines_check(const struct bus *bus, struct gpio_chip *chip, const struct params *params);
void lines_power_up(struct bus *bus, struct gpio_chip *chip, const struct params *params);

#endif
