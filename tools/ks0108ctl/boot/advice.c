// SPDX-License-Identifier: GPL-2.0-only
/*
 * Warnings about mistakes that the firmware and the kernel accept silently, but that leave the
 * panel without a picture.
 */
#include <ctype.h>
#include <stdlib.h>

#include "boot/advice.h"
#include "boot/check.h"
#include "boot/firmware.h"

#define HEAD_LINES	10

#define GENERATED	"generated|overwritten|do ?n[o']t (edit|modify|change)"
/* The first Models A and B have a 26-pin header, whose two revisions lack different GPIOs. */
#define OLD_MODELS	"^raspberrypi,model-[ab](-rev2|-i2c0)?$"
#define OLD_LACKS	(BIT(5) | BIT(6) | BIT(12) | BIT(13) | BIT(16) | BIT(19) | BIT(20) | \
			 BIT(26))
#define REV1_LACKS	(BIT(2) | BIT(3) | BIT(27))
#define REV2_LACKS	(BIT(0) | BIT(1) | BIT(21))

static void warn_if_generated(const struct config *config)
{
	const struct line *line, *include = config_setting(config, "include");

	for (line = config->lines; line && !*line->key && line->number <= HEAD_LINES;
	     line = line->next) {
		if (!matches(GENERATED, line->raw, true))
			continue;

		warnx("warning: line %d of %s says that a program writes this file, so an update may drop the entry.",
		      line->number, config->path);
		if (include)
			fprintf(stderr, "  To be safe, move the entry's lines into %s, which it includes.\n",
				include->value);
		else
			fputs("  If the panel stays dark after an update, run this command again.\n",
			      stderr);
		return;
	}
}

/* Spell a name as the parameters are spelt: "Write-Only" becomes "write_only". */
static char *plain_name(const char *name)
{
	char *plain = allocated(strdup(name));

	for (char *at = plain; *at; at++)
		*at = *at == '-' ? '_' : tolower((unsigned char)*at);

	return plain;
}

static void warn_of_unknown(const struct line *line, const char *name)
{
	const char *plain = plain_name(name);
	bool misspelt = strcmp(name, plain) && params_is_known(plain);

	warnx("warning: line %d of %s has '%s', which is no parameter of this overlay, and is ignored.%s",
	      line->number, line->path, name, misspelt ? format("\n  It is spelt %s.", plain) : "");
}

static void warn_of_value(const struct line *line, int id, const char *value)
{
	const char *wanted = check_value(id, value);

	if (wanted)
		warnx("warning: line %d of %s sets %s to '%s', but it must be %s.", line->number,
		      line->path, params_table[id].name, value ?: "", wanted);
}

/*
 * Check the parameters on a line. The firmware passes one that the overlay lacks on to the board's
 * tree, and silently drops it if the board lacks it too.
 */
static void warn_of_params(const struct config *config, const struct entry *entry,
			   const struct line *line)
{
	char *rest = allocated(strdup(line_params(line))), *param;

	while ((param = strsep(&rest, ","))) {
		const char *name = strsep(&param, "=");
		int id = params_find(name);

		if (params_overlay_has(entry->params->backpack, id))
			warn_of_value(line, id, param);
		else if (*name && !firmware_board_knows(config, name))
			warn_of_unknown(line, name);
	}
}

/* Warn of mistakes in the lines of config.txt. Call entries_find() first. */
void advice_on_lines(const struct config *config)
{
	const struct entry *entry = NULL;
	const struct line *line;

	warn_if_generated(config);
	for_each_line(line, config) {
		if (line->applies && line_overlay(line))
			entry = line->entry;
		if (line->applies && entry)
			warn_of_params(config, entry, line);
	}
}

static bool header_lacks(unsigned int gpio)
{
	const char *board = file_read(LIVE_TREE "/compatible", NULL) ?: "";
	const char *model = file_read(LIVE_TREE "/model", NULL) ?: "";

	if (strstr(board, "compute-module"))
		return false;
	if (gpio > LAST_GPIO)
		return true;

	return matches(OLD_MODELS, board, false) &&
	       BIT(gpio) & (OLD_LACKS | (strstr(model, "B Rev 1") ? REV1_LACKS : REV2_LACKS));
}

/*
 * Warn if the serial port may have a panel's pins. Without an enable_uart line, that depends on the
 * model of Pi. With enable_uart=1, clash.c reports it like any other clash.
 */
static void warn_of_serial_port(const struct config *config, const struct params *params)
{
	const char *shared = "";

	for (unsigned int gpio = UART_TX; gpio <= UART_RX; gpio++)
		if (params_pin_on(params, gpio) >= 0)
			shared = format("%s%sGPIO %u (%s)", shared, *shared ? " and " : "", gpio,
					wire_names[params_pin_on(params, gpio)]);

	if (*shared && !config_setting(config, "enable_uart"))
		warnx("warning: on some Pis the serial port has %s, with no line in config.txt.\n  Add the line enable_uart=0 to switch it off, or choose other pins.",
		      shared);
}

static void warn_of_lacking(const struct params *params)
{
	const char *lacking = "";

	for (int pin = 0; pin < PINS; pin++) {
		unsigned int gpio = params->value[pin];

		if (params_uses(params, pin) && header_lacks(gpio))
			lacking = listed(lacking,
					 format("GPIO %u (%s)", gpio, params_table[pin].name));
	}

	if (*lacking)
		warnx("warning: this Pi's header has no %s.\n  Give each of those parameters a GPIO that it has.",
		      lacking);
}

static void warn_of_undriven_light(const struct params *params)
{
	if (params->set[P_DIY_MORE] && !params->set[P_BACKLIGHT])
		warnx("warning: DIY MORE's backpack switches the backlight, which may stay dark unless the driver does so.\n  Add the parameter backlight; or backlight=off, if you have wired it otherwise.");
}

static void warn_of_conflict(const struct entry *entry)
{
	const char *conflict = check_together(entry->params);

	if (conflict)
		warnx("warning: in the entry on line %d of %s, %s.", entry->line->number,
		      entry->line->path, conflict);
}

void advice_on_entries(const struct config *config, const struct entry *entries)
{
	const struct entry *entry;

	for_each_entry(entry, entries) {
		if (!entry->line->applies)
			continue;

		warn_of_conflict(entry);
		warn_of_lacking(entry->params);
		warn_of_serial_port(config, entry->params);
		warn_of_undriven_light(entry->params);
	}
}
