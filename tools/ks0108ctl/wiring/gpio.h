/* SPDX-License-Identifier: GPL-2.0-only */
/* GPIO lines through libgpiod 1 or 2. Errors end the program. */
#ifndef GPIO_H
#define GPIO_H

#include "ctl.h"

#define GPIO_CONSUMER	"ks0108ctl"

struct gpio_chip;
/* Up to 8 lines that are used together, the first in bit 0. */
struct gpio_group;

/* Returns NULL, with errno set, if the chip cannot be opened. */
struct gpio_chip *gpio_open(const char *path);
const char *gpio_label(struct gpio_chip *chip);
/* Returns the name of the line's user, or NULL if the line is free. */
const char *gpio_user(struct gpio_chip *chip, unsigned int gpio);

/* The lines start as low outputs. */
struct gpio_group *gpio_claim(struct gpio_chip *chip, const unsigned int *gpios, int count);
void gpio_input(struct gpio_group *group);
void gpio_output(struct gpio_group *group, unsigned int levels);
void gpio_set(struct gpio_group *group, unsigned int levels);
unsigned int gpio_get(struct gpio_group *group);

static inline int gpio_check(int result)
{
	if (result < 0)
		err(FAILED, "cannot use the GPIO lines");

	return result;
}

#endif
