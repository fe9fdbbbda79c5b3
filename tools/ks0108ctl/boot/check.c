// SPDX-License-Identifier: GPL-2.0-only
/* Finding now the mistakes in parameters that would show only after the reboot, if at all. */
#include <ctype.h>
#include <stdlib.h>

#include "boot/check.h"
#include "boot/overlay.h"
#include "boot/shape.h"

#define I2S_FIRST	18
#define I2S_LAST	21

static const char *check_number(int id, const char *text)
{
	const struct param *param = &params_table[id];
	uint64_t number;

	if (!isdigit((unsigned char)*text) || !override_number(text, &number) ||
	    number < param->least || number > param->most)
		return format(id == P_ADDR ? "a number from %#x to %#x" : "a number from %u to %u",
			      param->least, param->most);

	/* The overlay looks the bus number up as text. */
	if (id == P_BUS && text[1])
		return "one digit";
	if (id == P_ROTATE && number % 90)
		return "0, 90, 180 or 270";
	if (id == P_DEPTH && number != 1 && number != 8 && number % 16)
		return "1, 8, 16 or 32";
	if ((id == P_WIDTH || id == P_HEIGHT) && number % 8)
		return "a multiple of 8";

	return NULL;
}

/* Returns what a parameter's value must be, if it is not that. @value is NULL for a bare name. */
const char *check_value(int id, const char *value)
{
	uint64_t number;

	switch (params_table[id].kind) {
	case NUMBER:
		return check_number(id, value ?: "");
	case NAME:
		return matches("^[a-z0-9_-]{1,31}$", value ?: "", false) ? NULL :
		       "1 to 31 of a-z, 0-9, - and _";
	default:
		return !value || (*value && override_number(value, &number) && number <= 1) ? NULL :
		       "on or off";
	}
}

static const char *check_pins(const struct params *params)
{
	bool keep_i2s = params->value[P_KEEP_I2S];
	int twin = params_twin(params);

	if (twin >= 0)
		return format("%s and %s are both GPIO %u%s",
			      params_table[params_pin_on(params, params->value[twin])].name,
			      params_table[twin].name, params->value[twin],
			      !keep_i2s ? "" :
			      "; with keep_i2s, further wires need a pin of your choice");

	for (unsigned int gpio = I2S_FIRST; keep_i2s && gpio <= I2S_LAST; gpio++)
		if (params_pin_on(params, gpio) >= 0)
			return format("keep_i2s leaves GPIO %u to I2S, so give %s another", gpio,
				      params_table[params_pin_on(params, gpio)].name);

	return NULL;
}

/* Returns a sentence on parameters that contradict each other. */
const char *check_together(const struct params *params)
{
	const unsigned int *value = params->value;

	if (value[P_LEVEL_SHIFTER] && value[P_WRITE_ONLY])
		return "level_shifter and write_only exclude each other";
	if (value[P_POLL_EACH] && (params->forbids_reading || params->set[P_BUSY_NS]))
		return "poll_each reads the busy flag, so it excludes write_only and busy_ns";
	if (params->set[P_GAMMON] && params->set[P_DIY_MORE])
		return "gammon and diy_more exclude each other";
	if (params->set[P_DIY_MORE] && !value[P_DIY_MORE])
		return "diy_more cannot be switched off; leave it out";
	if (value[P_BACKLIGHT_ACTIVE_LOW] && !value[P_BACKLIGHT] && !value[P_BACKLIGHT_PWM])
		return "backlight_active_low also needs backlight, or a parameter like it";

	return shape_conflict(params) ?: check_pins(params);
}

static void check_word(char *value, bool backpack)
{
	const char *name = strsep(&value, "="), *wanted;
	int id = params_find(name);

	if (backpack && (id == P_CFAG12864B || id == P_GDM12864B))
		errx(BAD_USAGE, "a backpack does not fit the pins of a %s: soldered on, it puts 5 V on the wrong ones and can ruin the module.\nSwitch the power off, and see backpack.md. Once each pin is wired by its name, give cs_active_low instead.",
		     name);
	if (id == P_NONE)
		errx(BAD_USAGE, "the overlay has no parameter '%s'", name);
	if (!params_overlay_has(backpack, id))
		errx(BAD_USAGE, "'%s' is %s for a panel on an I2C backpack%s", name,
		     backpack ? "not" : "only", backpack ? "" : "; for that, add " BACKPACK);

	wanted = check_value(id, value);
	if (wanted && !value)
		errx(BAD_USAGE, "%s needs a value", name);
	if (params_table[id].kind == NUMBER && value[0] == '0' && isdigit((unsigned char)value[1]))
		errx(BAD_USAGE, "%s: the firmware would read '%s' as octal", name, value);
	if (wanted)
		errx(BAD_USAGE, "%s must be %s, not '%s'", name, wanted, value);
}

/* Check and parse the parameters of a command line. */
const struct params *check_given(const char *given)
{
	char *rest = allocated(strdup(given)), *word;
	const struct params *params;
	const char *text = "", *wrong;
	bool backpack = false;

	while ((word = strsep(&rest, ", "))) {
		if (strlen(word) > MAX_LINE - strlen("dtparam="))
			errx(BAD_USAGE, "'%s' is too long for config.txt", word);
		if (strpbrk(word, "\t\n\v\f\r"))
			errx(BAD_USAGE, "the overlay has no parameter '%s'", word);
		if (!strcmp(word, BACKPACK) || !strcmp(word, BACKPACK_OVERLAY))
			backpack = true;
		else if (*word)
			text = format("%s,%s", text, word);
	}

	rest = allocated(strdup(text));
	while ((word = strsep(&rest, ",")))
		if (*word)
			check_word(word, backpack);

	params = params_parse(text, backpack);
	wrong = check_together(params);
	if (wrong)
		errx(BAD_USAGE, "%s", wrong);

	return params;
}

/* Check what depends on the number of chips and on reading. "probe" finds those out first. */
void check_complete(const struct params *params)
{
	if (params->value[P_POLL_EACH] && !params->reads)
		errx(BAD_USAGE, "poll_each reads the busy flag, so it needs a level shifter, and the parameter level_shifter");
	shape_check_size(params);
}
