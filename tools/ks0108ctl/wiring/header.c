// SPDX-License-Identifier: GPL-2.0-only
/* The GPIO chip of the Pi's header, and who has its lines. */
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "boot/params.h"
#include "wiring/header.h"

bool header_is_named_in(const char *text)
{
	static const char *const labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

	for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
		if (strstr(text, labels[i]))
			return true;

	return false;
}

bool header_is(struct gpio_chip *chip)
{
	return header_is_named_in(gpio_label(chip));
}

/*
 * Open the header's GPIO chip. It is found by its label, because its number differs from one Pi and
 * kernel to the next. Returns NULL, with errno set, if there is none.
 */
struct gpio_chip *header_open(void)
{
	struct gpio_chip *found = NULL;
	int error = ENODEV;
	glob_t paths;

	glob("/dev/gpiochip*", 0, NULL, &paths);
	for (size_t i = 0; !found && i < paths.gl_pathc; i++) {
		struct gpio_chip *chip = gpio_open(paths.gl_pathv[i]);

		if (!chip)
			error = errno;
		else if (header_is(chip))
			found = chip;
	}
	globfree(&paths);
	errno = error;

	return found;
}

/*
 * Describe the process that holds @gpio, or return "". The line's consumer is often just a
 * library's name, such as "lg", so search the open files in /proc.
 */
static const char *program_with(unsigned int gpio)
{
	const char *line = format("gpio-line:\t%u\n", gpio), *program = "";
	glob_t paths;

	glob("/proc/[0-9]*/fdinfo/*", 0, NULL, &paths);
	for (size_t i = 0; !*program && i < paths.gl_pathc; i++) {
		char *info = file_read(paths.gl_pathv[i], NULL), *name;
		int process = atoi(paths.gl_pathv[i] + strlen("/proc/"));

		if (info && strstr(info, line)) {
			name = file_read(format("/proc/%d/comm", process), NULL);
			program = format(" (process %d, %s)", process, strsep(&name, "\n") ?: "gone");
		}
		free(info);
	}
	globfree(&paths);

	return program;
}

/* Describe who holds @gpio now. Returns NULL if it is free, a panel has it, or we cannot tell. */
const char *header_holder(unsigned int gpio)
{
	static struct gpio_chip *chip;
	const char *user;

	chip = chip ?: header_open();
	user = chip && gpio <= LAST_GPIO ? gpio_user(chip, gpio) : NULL;
	if (!user || (starts(user, OVERLAY) && strcmp(user, GPIO_CONSUMER)))
		return NULL;

	return format("'%s'%s", user, program_with(gpio));
}
