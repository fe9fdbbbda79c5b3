// SPDX-License-Identifier: GPL-2.0-only
/* The functions of gpio.h, for libgpiod 2. */
#include <gpiod.h>
#include <stdlib.h>
#include <string.h>

#include "wiring/gpio.h"

struct gpio_group {
	struct gpiod_line_request *request;
	unsigned int gpios[8];
	enum gpiod_line_value values[8];
	int count;
};

struct gpio_chip *gpio_open(const char *path)
{
	return (struct gpio_chip *)gpiod_chip_open(path);
}

/*
 * The next two functions never free their info objects, as the strings they return live in those.
 */
const char *gpio_label(struct gpio_chip *chip)
{
	return gpiod_chip_info_get_label(allocated(gpiod_chip_get_info((struct gpiod_chip *)chip)));
}

const char *gpio_user(struct gpio_chip *chip, unsigned int gpio)
{
	struct gpiod_line_info *info = gpiod_chip_get_line_info((struct gpiod_chip *)chip, gpio);

	if (!info)
		err(FAILED, "GPIO %u", gpio);
	if (!gpiod_line_info_is_used(info))
		return NULL;

	return gpiod_line_info_get_consumer(info) ?: "the kernel";
}

static const enum gpiod_line_value *spread(struct gpio_group *group, unsigned int levels)
{
	for (int i = 0; i < group->count; i++)
		group->values[i] = levels & BIT(i) ? GPIOD_LINE_VALUE_ACTIVE :
						     GPIOD_LINE_VALUE_INACTIVE;

	return group->values;
}

static struct gpiod_line_config *new_config(struct gpio_group *group,
					    enum gpiod_line_direction direction,
					    unsigned int levels)
{
	struct gpiod_line_settings *settings = allocated(gpiod_line_settings_new());
	struct gpiod_line_config *config = allocated(gpiod_line_config_new());

	gpio_check(gpiod_line_settings_set_direction(settings, direction));
	gpio_check(gpiod_line_config_add_line_settings(config, group->gpios, group->count,
						       settings));
	if (direction == GPIOD_LINE_DIRECTION_OUTPUT)
		gpio_check(gpiod_line_config_set_output_values(config, spread(group, levels),
							       group->count));
	gpiod_line_settings_free(settings);

	return config;
}

struct gpio_group *gpio_claim(struct gpio_chip *chip, const unsigned int *gpios, int count)
{
	struct gpiod_request_config *request = allocated(gpiod_request_config_new());
	struct gpio_group *group = allocated(calloc(1, sizeof(*group)));
	struct gpiod_line_config *config;

	memcpy(group->gpios, gpios, count * sizeof(*gpios));
	group->count = count;
	config = new_config(group, GPIOD_LINE_DIRECTION_OUTPUT, 0);
	gpiod_request_config_set_consumer(request, GPIO_CONSUMER);
	group->request = gpiod_chip_request_lines((struct gpiod_chip *)chip, request, config);
	gpio_check(group->request ? 0 : -1);
	gpiod_line_config_free(config);
	gpiod_request_config_free(request);

	return group;
}

static void reconfigure(struct gpio_group *group, struct gpiod_line_config *config)
{
	gpio_check(gpiod_line_request_reconfigure_lines(group->request, config));
	gpiod_line_config_free(config);
}

void gpio_input(struct gpio_group *group)
{
	reconfigure(group, new_config(group, GPIOD_LINE_DIRECTION_INPUT, 0));
}

void gpio_output(struct gpio_group *group, unsigned int levels)
{
	reconfigure(group, new_config(group, GPIOD_LINE_DIRECTION_OUTPUT, levels));
}

void gpio_set(struct gpio_group *group, unsigned int levels)
{
	gpio_check(gpiod_line_request_set_values(group->request, spread(group, levels)));
}

unsigned int gpio_get(struct gpio_group *group)
{
	unsigned int levels = 0;

	gpio_check(gpiod_line_request_get_values(group->request, group->values));
	for (int i = 0; i < group->count; i++)
		levels |= (group->values[i] == GPIOD_LINE_VALUE_ACTIVE) << i;

	return levels;
}
