// SPDX-License-Identifier: GPL-2.0-only
/* Warning of entries that can damage the Pi or the panel. Only the user knows the wiring. */
#include "boot/firmware.h"
#include "boot/hazard.h"
#include "boot/params.h"

/* GPIO 0-8 are pulled up until Linux runs. */
#define FIRST_LOW_GPIO	9

#define NOT_YET		"do not reboot yet: run 'ks0108ctl enable' with %s added to your parameters."
#define ON_BACKPACK	"\n  If it is still on its backpack, add " BACKPACK " instead."

/**
 * struct past - how a panel was driven before a change
 * @write_only: the panel was never read
 * @held: the panel was write-only, but its R/W was on a GPIO that was held low
 * @backpack: the panel was on an I2C backpack
 * @rw: the GPIO of its R/W, or -1
 * @supply: the GPIO that switched its 5 V, or -1
 */
struct past {
	bool write_only, held, backpack;
	int rw, supply;
};

/*
 * Tell whether @gpio is high from power-on until a driver takes it. A gpio= line in @config can
 * hold it low; if @config is NULL, assume that there is no such line.
 */
static bool rests_high(const struct config *config, unsigned int gpio)
{
	const struct claim *claim;
	bool high = gpio < FIRST_LOW_GPIO;

	if (high && config)
		for_each_claim(claim, firmware_claims(config))
			high &= claim->gpio != gpio || claim->level != LEVEL_LOW;

	return high;
}

static void warn_if_high(const struct config *config, const char *params, enum pin pin)
{
	unsigned int gpio = params_gpio(params, pin);

	if (params_uses(params, pin) && rests_high(config, gpio))
		warnx("warning: %s is on GPIO %u, which rests high until the driver starts, so the panel may put 5 V on the data pins or take stray bytes.\n"
		      "  Move it to one of GPIO 9-27. If you cannot, the line gpio=%u=op,dl in config.txt shortens that time.",
		      wire_names[pin], gpio, gpio);
}

static void warn_of_switched_supply(const struct config *config, const char *params)
{
	const char *high = "";

	warnx("warning: with pin_vdd the panel is without power at times, and 5 V on its /RST pin can then damage it.\n"
	      "  Connect %s to the panel's VDD, behind the switch, and not to the header's 5 V; see wiring.md.",
	      params_uses(params, RESET) ? "the supply of the buffer that drives /RST" : "/RST");

	for (int pin = 0; pin <= RESET; pin++)
		if (params_uses(params, pin) && rests_high(config, params_gpio(params, pin)))
			high = listed(high, params_pins[pin].name);
	if (*high)
		fprintf(stderr, "  GPIO 0-8 rest high at boot, and feed it too. Choose from GPIO 9-27 for %s.\n",
			high);
}

void hazards_of_wiring(const struct config *config, const struct entry *entries)
{
	const struct entry *entry;

	for_each_entry(entry, entries) {
		if (!entry->line->applies)
			continue;

		warn_if_high(config, entry->params, RW);
		warn_if_high(config, entry->params, E);
		if (params_uses(entry->params, VDD))
			warn_of_switched_supply(config, entry->params);
	}
}

static const struct entry *entry_of(const struct entry *entries, const char *name)
{
	const struct entry *entry;

	for_each_entry(entry, entries)
		if (entry->line->applies && !strcmp(params_node(entry->params), name))
			break;

	return entry;
}

/* Returns the first GPIO that @property names, or -1. */
static int gpio_in(const struct node *node, const char *property)
{
	const struct prop *list = prop_get(node, property);

	return list && list->size >= 2 * CELL ? (int)cell_get(list->data + CELL) : -1;
}

/*
 * Find how a panel was driven, from its old entry and from the running device tree. The tree still
 * knows a panel whose entry was taken out or changed since the boot.
 */
static struct past past_of(const char *name, const struct entry *before)
{
	const struct node *node = tree_from_folder(format(LIVE_TREE "/%s", name));
	const struct entry *entry = entry_of(before, name);
	struct past past = { .rw = gpio_in(node, "rw-gpios"), .supply = -1 };

	if (node_is_compatible(node, "samsung,ks0108"))
		past.write_only = past.rw < 0 || prop_get(node, "samsung,write-only");
	past.held = past.write_only && past.rw >= 0;
	if (prop_get(node, "vdd-supply"))
		past.supply = gpio_in(tree_from_folder(LIVE_TREE "/ks0108-vdd"), "gpio");
	if (!entry)
		return past;

	/* If the driver holds R/W low now, trust that GPIO over what the entry has said since. */
	if (params_uses(entry->params, RW) && !past.held)
		past.rw = params_gpio(entry->params, RW);
	if (params_uses(entry->params, VDD))
		past.supply = params_gpio(entry->params, VDD);
	past.write_only |= !params_reads(entry->params);
	past.held |= !params_reads(entry->params) && params_uses(entry->params, RW);
	past.backpack = params_has(entry->params, BACKPACK);

	return past;
}

/*
 * Tell whether @params stop driving an R/W line that must be held low. A panel that was read has a
 * level shifter, and there the pull-down of GPIO 9-27 is enough to keep R/W low.
 */
static bool lets_go_of_rw(const struct config *config, const struct past *past, const char *params)
{
	return past->rw >= 0 && !params_names(params, "pin_rw") &&
	       (past->held || rests_high(config, past->rw));
}

static bool lets_go_of_supply(const struct past *past, const char *params)
{
	return past->supply >= 0 && !params_uses(params, VDD);
}

static bool warn_of_change(const struct config *config, const struct past *past, const char *params)
{
	const char *panel = params_panel(params), *rw = format("pin_rw=%d", past->rw);
	bool reads = past->write_only && params_reads(params);
	bool rw_free = lets_go_of_rw(config, past, params);

	if (params_has(params, BACKPACK))
		return false;

	if (reads)
		warnx("warning: %s was write-only, but from the next boot on the driver will read it. Without a level shifter on its data lines that puts 5 V on the Pi's pins, and damages the Pi.\n"
		      "  If you have not fitted one, " NOT_YET "%s",
		      panel, rw_free ? format("write_only,%s", rw) : "write_only",
		      past->backpack ? ON_BACKPACK : "");
	else if (rw_free)
		warnx("warning: from the next boot on, the driver will not hold R/W of %s low on GPIO %d. If R/W goes high, the data lines are driven from both ends, which can damage the Pi.\n"
		      "  If you have not moved that wire, " NOT_YET, panel, past->rw, rw);
	if (lets_go_of_supply(past, params))
		warnx("warning: from the next boot on, GPIO %d will not switch %s on. Driving a panel that has no power can damage it.\n"
		      "  If you have not taken the switch out, " NOT_YET,
		      past->supply, panel, format("pin_vdd=%d", past->supply));

	return reads || rw_free || lets_go_of_supply(past, params);
}

/*
 * Warn if our driver would read on the pins of a KS0068 character panel. Linux never reads such a
 * panel, so it is not likely to have a level shifter.
 */
static bool warn_of_character_panel(const struct config *config, const char *params)
{
	const struct claim *claim;

	if (!params_reads(params))
		return false;

	for_each_claim(claim, firmware_claims(config)) {
		if (!claim->origin || strcmp(line_overlay(claim->origin) ?: "", "ks0068") ||
		    params_pin_on(params, claim->gpio) < 0)
			continue;

		warnx("warning: the KS0068 on these pins is write-only, and our driver would read it. Without a level shifter that damages the Pi.\n"
		      "  If you have not fitted one, do not reboot yet. 'ks0108ctl disable' takes our entry out.");
		return true;
	}

	return false;
}

static bool warn_of_removal(const struct config *config, const char *params)
{
	unsigned int gpio = params_gpio(params, RW);

	if (params_reads(params) || !params_uses(params, RW) || !rests_high(config, gpio))
		return false;

	warnx("warning: from the next boot on, nothing holds R/W of %s low, as GPIO %u rests high. The panel can then put 5 V on the Pi's pins.\n"
	      "  Before you reboot, add the line gpio=%u=op,dl to config.txt; or shut down, and move that wire to ground.",
	      params_panel(params), gpio, gpio);

	return true;
}

/*
 * Warn of what a change of entries endangers. @config is the file as it will be after the change.
 * Returns true if the user should look at the wiring before a reboot.
 */
bool hazards_of_change(const struct config *config, const struct entry *before,
		       const struct entry *after)
{
	const struct entry *entry;
	bool warned = false;

	for_each_entry(entry, after) {
		struct past past;

		if (!entry->line->applies)
			continue;

		past = past_of(params_node(entry->params), before);
		warned |= warn_of_change(config, &past, entry->params);
		warned |= warn_of_character_panel(config, entry->params);
	}
	for_each_entry(entry, before)
		if (entry->line->applies && !entry_of(after, params_node(entry->params)))
			warned |= warn_of_removal(config, entry->params);

	return warned;
}

/*
 * "probe" drives the pins at once, so a warning would come too late. Exit if @params leave out an
 * R/W line or a supply switch that the driver was holding.
 */
void hazards_of_probe(const char *params)
{
	struct past past = past_of(params_node(params), NULL);

	if (lets_go_of_rw(NULL, &past, params))
		errx(BAD_USAGE, "the panel was started with R/W on GPIO %d, which must not float. Add pin_rw=%d, or the GPIO that it has now",
		     past.rw, past.rw);
	if (lets_go_of_supply(&past, params))
		errx(BAD_USAGE, "the panel was started with a switched supply, and must not be driven without power. Add pin_vdd=%d",
		     past.supply);
}
