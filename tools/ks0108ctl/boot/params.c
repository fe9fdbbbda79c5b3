// SPDX-License-Identifier: GPL-2.0-only
/* The overlay's parameters: checking them, reading them, and writing them as config.txt lines. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "boot/params.h"

/* Older firmware cuts lines at 80 characters. */
#define MAX_LINE	78

const struct pin_param params_pins[PINS] = {
	{ "pin_d0", 20 }, { "pin_d1", 21 }, { "pin_d2", 22 }, { "pin_d3", 23 },
	{ "pin_d4", 24 }, { "pin_d5", 25 }, { "pin_d6", 26 }, { "pin_d7", 27 },
	{ "pin_rs", 17 }, { "pin_rw", 16 }, { "pin_e", 19 },
	{ "pin_cs1", 5 }, { "pin_cs2", 6 }, { "pin_cs3", 13 }, { "pin_cs4", 12 },
	{ "pin_reset", 4 }, { "pin_backlight", 18 }, { "pin_vdd", 0 },
};

const char *const wire_names[PINS] = {
	"DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7",
	"RS", "R/W", "E", "CS1", "CS2", "CS3", "CS4", "/RST", "backlight", "supply",
};

#define I2S_FIRST	18
#define I2S_LAST	21

/* Where keep_i2s moves a pin. E needs one that is pulled down until Linux runs. */
static const unsigned int beside_i2s[PINS] = { [E] = 12, [DB0] = 4, [DB0 + 1] = 13 };

/* The overlay's entry for a parameter, which ends in '=' if it needs a value; or NULL. */
const char *params_find(const char *name)
{
	size_t length = strcspn(name, "=, \t\r\n");

	for (const char *at = PARAMETERS; length && (at = strchr(at, ' ')); at++)
		if (!strncmp(at + 1, name, length) && strchr(" =", at[length + 1]))
			return at + length + 1;

	return NULL;
}

/* Refuse now what the driver would refuse after the reboot. */
static void check_number(const char *name, const char *text)
{
	static const struct {
		const char *name;
		int least, most;
	} ranges[] = {
		{ "pin_", 0, 53 }, { "busy_ns", 1, 1000000 }, { "timing", 100, 10000 },
		{ "reverse_mask", 0, 15 }, { "", 0, INT_MAX },
	}, *range = ranges;
	int value;

	if (text[0] == '0' && isdigit((unsigned char)text[1]))
		errx(BAD_USAGE, "%s: the firmware would read '%s' as octal", name, text);

	while (!starts(name, range->name))
		range++;
	value = parse_number(name, text, range->least, range->most);

	if (!strcmp(name, "rotate") && (value % 90 || value > 270))
		errx(BAD_USAGE, "rotate must be 0, 90, 180 or 270");
	if (!strcmp(name, "depth") && value != 1 && value != 8 && value != 16 && value != 32)
		errx(BAD_USAGE, "depth must be 1, 8, 16 or 32");
}

static void check_param(char *value)
{
	static const char *const truths[] = { "on", "off", "0", "1" };
	const char *name = strsep(&value, "="), *known = params_find(name);

	if (!known || strpbrk(name, " \t\r\n"))
		errx(BAD_USAGE, "the overlay has no parameter '%s'", name);

	if (*known == ' ') {
		for (size_t i = 0; value && i < ARRAY_SIZE(truths); i++)
			if (!strcmp(value, truths[i]))
				return;
		if (value)
			errx(BAD_USAGE, "%s must be on or off, not '%s'", name, value);
	} else if (!value) {
		errx(BAD_USAGE, "%s needs a value", name);
	} else if (!strcmp(name, "node_name")) {
		if (!*value || strlen(value) > 31 ||
		    value[strspn(value, "abcdefghijklmnopqrstuvwxyz0123456789-_")])
			errx(BAD_USAGE, "%s must be 1 to 31 of a-z, 0-9, - and _", name);
	} else {
		check_number(name, value);
	}
}

/* The value of the last parameter of this name, "" if it has none, or NULL. */
static const char *value_of(const char *params, const char *name)
{
	const char *value = NULL;

	for (; (params = strchr(params, ',')); params++) {
		const char *end = params + 1 + strlen(name);

		if (starts(params + 1, name) && strchr("=,", *end))
			value = end + (*end == '=');
	}

	return value;
}

bool params_has(const char *params, const char *name)
{
	const char *value = value_of(params, name);

	/* A line that the user wrote may say "no" or "false". */
	return value && !starts(value, "off") && !(*value && strchr("0nf", *value));
}

const char *params_node(const char *params)
{
	const char *name = value_of(params, "node_name");

	return name ? format("%.*s", (int)strcspn(name, ","), name) : OVERLAY;
}

/* Where a pin is unless its own parameter says otherwise. */
unsigned int params_default_gpio(const char *params, enum pin pin)
{
	return params_has(params, "keep_i2s") && beside_i2s[pin] ? beside_i2s[pin] :
								   params_pins[pin].gpio;
}

unsigned int params_gpio(const char *params, enum pin pin)
{
	const char *value = value_of(params, params_pins[pin].name);

	return value ? strtoul(value, NULL, 0) : params_default_gpio(params, pin);
}

bool params_uses(const char *params, enum pin pin)
{
	switch (pin) {
	case RW:
		return !params_has(params, "write_only");
	case CS2:
		return !params_has(params, "width64") && !params_has(params, "single_cs");
	case CS3:
		return params_has(params, "width192") || params_has(params, "width256");
	case CS4:
		return params_has(params, "width256");
	case RESET:
		return params_has(params, "reset") || value_of(params, "pin_reset");
	case BACKLIGHT:
		return params_has(params, "backlight") || params_has(params, "backlight_pwm") ||
		       value_of(params, "pin_backlight");
	case VDD:
		return value_of(params, "pin_vdd");
	default:
		return true;
	}
}

/* The first pin in use that is on this GPIO, or -1. */
int params_pin_on(const char *params, unsigned int gpio)
{
	for (int pin = 0; pin < PINS; pin++)
		if (params_uses(params, pin) && params_gpio(params, pin) == gpio)
			return pin;

	return -1;
}

/* A pin in use that is on the GPIO of an earlier one, or -1. */
int params_twin(const char *params)
{
	for (int pin = 0; pin < PINS; pin++)
		if (params_uses(params, pin) &&
		    params_pin_on(params, params_gpio(params, pin)) != pin)
			return pin;

	return -1;
}

static void check_pins(const char *params)
{
	bool keep_i2s = params_has(params, "keep_i2s");
	int twin = params_twin(params);

	if (twin >= 0) {
		unsigned int gpio = params_gpio(params, twin);

		errx(BAD_USAGE, "%s and %s are both GPIO %u%s",
		     params_pins[params_pin_on(params, gpio)].name, params_pins[twin].name, gpio,
		     keep_i2s ? "; with keep_i2s, further wires need a pin of your choice" : "");
	}

	for (unsigned int gpio = I2S_FIRST; keep_i2s && gpio <= I2S_LAST; gpio++)
		if (params_pin_on(params, gpio) >= 0)
			errx(BAD_USAGE, "keep_i2s leaves GPIO %u to I2S, so give %s another",
			     gpio, params_pins[params_pin_on(params, gpio)].name);
}

static void check_shape(const char *params)
{
	static const char *const shapes[] = {
		"width64", "width192", "width256", "single_cs", "decoded192", "decoded192_alt",
		"decoded256",
	};
	const char *shape = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		if (!params_has(params, shapes[i]))
			continue;
		if (shape)
			errx(BAD_USAGE, "%s and %s exclude each other", shape, shapes[i]);
		shape = shapes[i];
	}
}

/* Returns them with a comma before each. */
char *params_check(const char *given)
{
	char *rest = allocated(strdup(given)), *param;
	char *params = allocated(calloc(1, strlen(given) + 2));

	while ((param = strsep(&rest, ", "))) {
		if (!*param)
			continue;
		if (strlen(param) > MAX_LINE - strlen("dtparam="))
			errx(BAD_USAGE, "'%s' is too long for config.txt", param);
		strcat(strcat(params, ","), param);
		check_param(param);
	}
	check_shape(params);
	if (params_has(params, "poll_each") &&
	    (params_has(params, "write_only") || value_of(params, "busy_ns")))
		errx(BAD_USAGE, "poll_each reads the busy flag, so it excludes write_only and busy_ns");
	check_pins(params);

	return params;
}

/* @params has a comma before each. Those that do not fit go on dtparam lines. */
void params_print_entry(FILE *out, const char *params, const char *newline)
{
	int column = fprintf(out, ENTRY);

	while (*params) {
		int length = 1 + strcspn(params + 1, ",");

		if (column + length > MAX_LINE)
			column = fprintf(out, "%sdtparam=%.*s", newline, length - 1, params + 1);
		else
			column += fprintf(out, "%.*s", length, params);
		params += length;
	}
	fputs(newline, out);
}
