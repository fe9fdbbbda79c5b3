// SPDX-License-Identifier: GPL-2.0-only
/* The functions of gpio.h, for libgpiod 1.6. */
#include <gpiod.h>
#include <stdlib.h>

#include "wiring/gpio.h"

struct gpio_group {
	struct gpiod_line_bulk lines;
	int values[8];
};

struct gpio_chip *gpio_open(const char *path)
{
	return (struct gpio_chip *)gpiod_chip_open(path);
}

const char *gpio_label(struct gpio_chip *chip)
{
	return gpiod_chip_label((struct gpiod_chip *)chip);
}

const char *gpio_user(struct gpio_chip *chip, unsigned int gpio)
{
	struct gpiod_line *line = gpiod_chip_get_line((struct gpiod_chip *)chip, gpio);

	if (!line)
		err(FAILED, "GPIO %u", gpio);

	return gpiod_line_is_used(line) ? gpiod_line_consumer(line) ?: "the kernel" : NULL;
}

static const int *spread(struct gpio_group *group, unsigned int levels)
{
	for (size_t i = 0; i < ARRAY_SIZE(group->values); i++)
		group->values[i] = levels >> i & 1;

	return group->values;
}

struct gpio_group *gpio_claim(struct gpio_chip *chip, const unsigned int *gpios, int count)
{
	struct gpio_group *group = allocated(calloc(1, sizeof(*group)));

	gpio_check(gpiod_chip_get_lines((struct gpiod_chip *)chip, (unsigned int *)gpios, count,
					&group->lines));
	gpio_check(gpiod_line_request_bulk_output(&group->lines, GPIO_CONSUMER, spread(group, 0)));

	return group;
}

void gpio_input(struct gpio_group *group)
{
	gpio_check(gpiod_line_set_direction_input_bulk(&group->lines));
}

void gpio_output(struct gpio_group *group, unsigned int levels)
{
	gpio_check(gpiod_line_set_direction_output_bulk(&group->lines, spread(group, levels)));
}

void gpio_set(struct gpio_group *group, unsigned int levels)
{
	gpio_check(gpiod_line_set_value_bulk(&group->lines, spread(group, levels)));
}

unsigned int gpio_get(struct gpio_group *group)
{
	unsigned int levels = 0;

	gpio_check(gpiod_line_get_value_bulk(&group->lines, group->values));
	for (unsigned int i = 0; i < group->lines.num_lines; i++)
		levels |= group->values[i] << i;

	return levels;
}
