// SPDX-License-Identifier: GPL-2.0-only
/* The overlay's parameters: checking them, reading them, and writing them as config.txt lines. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "boot/params.h"
#include "boot/shape.h"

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

/* The GPIOs that keep_i2s moves pins to. E needs one that is pulled down until Linux runs. */
static const unsigned int beside_i2s[PINS] = { [E] = 12, [DB0] = 4, [DB0 + 1] = 13 };

/* The range of each numeric parameter, looked up by the start of its name. */
static const struct range {
	const char *name;
	int least, most;
} ranges[] = {
	{ "pin_", 0, 53 }, { "busy_ns", 1, 1000000 }, { "timing", 100, 10000 },
	{ "reverse_mask", 0, 15 }, { "width", 8, 256 }, { "height", 8, 128 },
	{ "addr", 0x20, 0x27 }, { "bus", 0, 6 }, { "rotate", 0, 270 }, { "depth", 1, 32 },
	{ "", 0, INT_MAX },
};

/*
 * Find a parameter in an overlay's @list of them. Returns a pointer to the character after the
 * name, which is '=' if the parameter needs a value, or NULL if the name is not listed.
 */
static const char *find(const char *list, const char *name)
{
	size_t length = strcspn(name, "=, \t\r\n");

	for (const char *at = list; length && (at = strchr(at, ' ')); at++)
		if (!strncmp(at + 1, name, length) && strchr(" =", at[length + 1]))
			return at + length + 1;

	return NULL;
}

bool params_is_known_to(const char *name, bool backpack)
{
	return find(backpack ? BACKPACK_PARAMETERS : PARAMETERS, name);
}

/* Tell whether either of our overlays has this parameter. No board has one of the same name. */
bool params_is_known(const char *name)
{
	return params_is_known_to(name, false) || params_is_known_to(name, true);
}

static const struct range *range_of(const char *name)
{
	const struct range *range = ranges;

	while (!starts(name, range->name))
		range++;

	return range;
}

/*
 * Check a value that the user wrote into config.txt for a known parameter. Returns NULL if it is in
 * range, and otherwise the range in words.
 */
const char *params_out_of_range(const char *name, const char *value)
{
	const char *known = find(PARAMETERS, name) ?: find(BACKPACK_PARAMETERS, name);
	const struct range *range = range_of(name);
	long long number;
	char *end;

	if (*known != '=' || !strcmp(name, "node_name"))
		return NULL;

	number = strtoll(value, &end, 0);
	if (end != value && !*end && number >= range->least && number <= range->most)
		return NULL;

	return format(strcmp(name, "addr") ? "from %d to %d" : "from %#x to %#x", range->least,
		      range->most);
}

/* Refuse now what the driver would refuse after the reboot. */
static void check_number(const char *name, const char *text)
{
	int value;

	if (text[0] == '0' && isdigit((unsigned char)text[1]))
		errx(BAD_USAGE, "%s: the firmware would read '%s' as octal", name, text);

	if (!strcmp(name, "addr") && (strlen(text) != 4 || !starts(text, "0x2") || text[3] > '7'))
		errx(BAD_USAGE, "addr must be from 0x20 to 0x27, with its 0x, not '%s'", text);
	/* The overlay looks the bus number up as text, so it must be spelt as one digit. */
	if (!strcmp(name, "bus") && strlen(text) != 1)
		errx(BAD_USAGE, "bus must be one digit, not '%s'", text);

	value = parse_number(name, text, range_of(name)->least, range_of(name)->most);

	if (!strcmp(name, "rotate") && value % 90)
		errx(BAD_USAGE, "rotate must be 0, 90, 180 or 270");
	if (!strcmp(name, "depth") && value != 1 && value != 8 && value != 16 && value != 32)
		errx(BAD_USAGE, "depth must be 1, 8, 16 or 32");
	if ((!strcmp(name, "width") || !strcmp(name, "height")) && value % 8)
		errx(BAD_USAGE, "%s must be a multiple of 8", name);
}

static void check_param(char *value, bool backpack)
{
	static const char *const truths[] = { "on", "off", "0", "1" };
	const char *name = strsep(&value, "=");
	const char *known = find(backpack ? BACKPACK_PARAMETERS : PARAMETERS, name);

	if (backpack && (!strcmp(name, "cfag12864b") || !strcmp(name, "gdm12864b")))
		errx(BAD_USAGE, "a backpack does not fit the pins of a %s: soldered on, it puts 5 V on the wrong ones and can ruin the module.\nSwitch the power off, and see backpack.md. Once each pin is wired by its name, give cs_active_low instead.",
		     name);
	if (!known && params_is_known(name))
		errx(BAD_USAGE, "'%s' is %s for a panel on an I2C backpack%s", name,
		     backpack ? "not" : "only", backpack ? "" : "; for that, add " BACKPACK);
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

/* Returns the value of the last parameter called @name, "" if it has none, or NULL if absent. */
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

/* Tell whether @params mention @name at all, even if only to switch it off. */
bool params_names(const char *params, const char *name)
{
	return value_of(params, name);
}

bool params_has(const char *params, const char *name)
{
	const char *value = value_of(params, name);

	/* A line that the user wrote may say "no" or "false". */
	return value && !starts(value, "off") && !(*value && strchr("0nf", *value));
}

int params_number(const char *params, const char *name, int absent)
{
	const char *value = value_of(params, name);

	return value ? (int)strtoul(value, NULL, 0) : absent;
}

/* Returns the entry as a single line of config.txt, however long that is. */
const char *params_line(const char *params)
{
	return format(ENTRY "%s%s", params_has(params, BACKPACK) ? "-" : "",
		      params + params_has(params, BACKPACK));
}

const char *params_node(const char *params)
{
	const char *name = value_of(params, "node_name");

	return name ? format("%.*s", (int)strcspn(name, ","), name) : OVERLAY;
}

/* Returns what a message calls the panel. The node's name is added unless it is the default. */
const char *params_panel(const char *params)
{
	const char *name = params_node(params);

	return strcmp(name, OVERLAY) ? format("the panel '%s'", name) : "the panel";
}

/* Returns the GPIO that @pin is on when its own pin_ parameter is not given. */
unsigned int params_default_gpio(const char *params, enum pin pin)
{
	return params_has(params, "keep_i2s") && beside_i2s[pin] ? beside_i2s[pin] :
								   params_pins[pin].gpio;
}

unsigned int params_gpio(const char *params, enum pin pin)
{
	return params_number(params, params_pins[pin].name, params_default_gpio(params, pin));
}

bool params_uses(const char *params, enum pin pin)
{
	if (params_has(params, BACKPACK))
		return false;

	switch (pin) {
	case RW:
		return !params_has(params, "write_only") || value_of(params, "pin_rw");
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

/* Whether the driver raises R/W, so that the panel drives the data lines. */
bool params_reads(const char *params)
{
	return !params_has(params, "write_only") && !params_has(params, BACKPACK);
}

/* Returns the first pin in use that is on @gpio, or -1. */
int params_pin_on(const char *params, unsigned int gpio)
{
	for (int pin = 0; pin < PINS; pin++)
		if (params_uses(params, pin) && params_gpio(params, pin) == gpio)
			return pin;

	return -1;
}

/* Returns a pin in use that shares its GPIO with an earlier pin, or -1. */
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

static bool names_backpack(const char *word)
{
	return !strcmp(word, BACKPACK) || !strcmp(word, BACKPACK_OVERLAY);
}

static void check_together(const char *params)
{
	shape_of(params);
	if (params_has(params, "poll_each") &&
	    (params_has(params, "write_only") || value_of(params, "busy_ns")))
		errx(BAD_USAGE, "poll_each reads the busy flag, so it excludes write_only and busy_ns");
	if (value_of(params, "gammon") && value_of(params, "diy_more"))
		errx(BAD_USAGE, "gammon and diy_more exclude each other");
	if (value_of(params, "diy_more") && !params_has(params, "diy_more"))
		errx(BAD_USAGE, "diy_more cannot be switched off; leave it out");
	if (params_has(params, "backlight_active_low") && !params_uses(params, BACKLIGHT) &&
	    !params_has(params, "backlight"))
		errx(BAD_USAGE, "backlight_active_low also needs backlight, or a parameter like it");
	check_pins(params);
}

/*
 * Check the parameters that the user gave, and return them with a comma before each. The size of
 * the glass is left for shape_check_size() to check.
 */
char *params_check(const char *given)
{
	char *rest = allocated(strdup(given)), *param, *params = "";
	bool backpack = false;

	while ((param = strsep(&rest, ", "))) {
		if (strlen(param) > MAX_LINE - strlen("dtparam="))
			errx(BAD_USAGE, "'%s' is too long for config.txt", param);
		if (names_backpack(param))
			backpack = true;
		else if (*param)
			params = format("%s,%s", params, param);
	}

	rest = allocated(strdup(params));
	while ((param = strsep(&rest, ",")))
		if (*param)
			check_param(param, backpack);
	params = format("%s%s", backpack ? "," BACKPACK : "", params);
	check_together(params);

	return params;
}

/*
 * Print an entry for @params, which have a comma before each. Parameters that do not fit on the
 * dtoverlay line go on dtparam lines.
 */
void params_print_entry(FILE *out, const char *params, const char *newline)
{
	const char *first = params_has(params, BACKPACK) ? "," BACKPACK : "";
	int column = fprintf(out, "%s", params_line(first));

	params += strlen(first);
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
