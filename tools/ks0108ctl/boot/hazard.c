// SPDX-License-Identifier: GPL-2.0-only
/* Finding what can damage the Pi or the panel. Only the user knows the wiring. */
#include "boot/copies.h"
#include "boot/firmware.h"
#include "boot/hazard.h"

/* GPIO 0-8 are pulled up until Linux runs. */
#define FIRST_LOW_GPIO	9

/**
 * struct past - the wires by which a panel was kept safe before a change
 * @rw: the GPIO of its R/W, or -1
 * @held: that GPIO was held low, so there may be no level shifter
 * @supply: the GPIO that switched its 5 V, or -1
 */
struct past {
	int rw;
	bool held;
	int supply;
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

static void warn_if_high(const struct config *config, const struct params *params, enum pin pin)
{
	unsigned int gpio = params->value[pin];

	if (params_uses(params, pin) && rests_high(config, gpio))
		warnx("warning: %s is on GPIO %u, which rests high until the driver starts, so the panel may put 5 V on the data pins or take stray bytes.\n"
		      "  Move it to one of GPIO 9-27. If you cannot, the line gpio=%u=op,dl in config.txt shortens that time.",
		      wire_names[pin], gpio, gpio);
}

static void warn_of_switched_supply(const struct config *config, const struct params *params)
{
	const char *high = "";

	warnx("warning: with pin_vdd the panel is without power at times, and 5 V on its /RST pin can then damage it.\n"
	      "  Connect %s to the panel's VDD, behind the switch, and not to the header's 5 V; see wiring.md.",
	      params_uses(params, RESET) ? "the supply of the buffer that drives /RST" : "/RST");

	for (int pin = 0; pin <= RESET; pin++)
		if (params_uses(params, pin) && rests_high(config, params->value[pin]))
			high = listed(high, params_table[pin].name);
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

/* Returns the first GPIO that @property names, or -1. */
static int gpio_in(const struct node *node, const char *property)
{
	const struct prop *list = prop_get(node, property);

	return list && list->size >= 2 * CELL ? (int)cell_get(list->data + CELL) : -1;
}

/* The running device tree still knows a panel whose entry was taken out or changed since. */
static struct past past_of_running(const char *name)
{
	const struct node *node = tree_from_folder(format(LIVE_TREE "/%s", name));

	return (struct past){
		.rw = gpio_in(node, "rw-gpios"),
		.held = prop_get(node, "samsung,write-only"),
		.supply = prop_get(node, "vdd-supply") ?
			  gpio_in(tree_from_folder(LIVE_TREE "/ks0108-vdd"), "gpio") : -1,
	};
}

static struct past past_of_entry(const struct params *params)
{
	return (struct past){
		.rw = params_uses(params, RW) ? (int)params->value[RW] : -1,
		.held = !params->reads,
		.supply = params_uses(params, VDD) ? (int)params->value[VDD] : -1,
	};
}

/*
 * Tell whether @params stop driving an R/W line that must be held low. With pin_rw, the user says
 * where that wire is now. A panel that was read has a level shifter, and there the pull-down of
 * GPIO 9-27 is enough to keep R/W low, unless another signal gets that pin.
 */
static bool lets_go_of_rw(const struct config *config, struct past past,
			  const struct params *params)
{
	int user = params_pin_on(params, past.rw);

	return past.rw >= 0 && !params->set[RW] && user != RW &&
	       (past.held || user >= 0 || rests_high(config, past.rw));
}

static const char *leaves_rw_high(const struct config *config, struct past past,
				  const struct params *params)
{
	if (!past.held || past.rw < 0 || !rests_high(config, past.rw))
		return NULL;

	return format("without the driver, nothing holds R/W of %s low, as GPIO %d rests high. The panel can then put 5 V on the Pi's pins.\n"
		      "  First add the line gpio=%d=op,dl to config.txt.",
		      params_panel(params), past.rw, past.rw);
}

static const char *lets_go(const struct config *config, struct past past,
			   const struct params *params)
{
	const char *panel = params_panel(params), *text = "";

	/* With a backpack we drive none of the old wires, just as after "disable". */
	if (params->backpack)
		return leaves_rw_high(config, past, params);

	if (lets_go_of_rw(config, past, params))
		text = format("\nGPIO %d would no longer hold R/W of %s low. If R/W goes high, the data lines are driven from both ends, which can damage the Pi.\n"
			      "  As long as that wire is on that pin, the parameters need pin_rw=%d.",
			      past.rw, panel, past.rw);
	if (past.supply >= 0 && !params_uses(params, VDD))
		text = format("%s\nGPIO %d would no longer switch %s on. Driving a panel that has no power can damage it.\n"
			      "  As long as that switch is there, the parameters need pin_vdd=%d.",
			      text, past.supply, panel, past.supply);

	return *text ? text + 1 : NULL;
}

/* Check @params against the entry that they replace, if any, and against the running panel. */
const char *hazard_of_change(const struct config *config, const struct entry *old,
			     const struct params *params)
{
	const char *hazard = old ? lets_go(config, past_of_entry(old->params), params) : NULL;

	if (hazard || (old && !old->line->applies))
		return hazard;

	return lets_go(config, past_of_running(params->node), params);
}

const char *hazard_of_probe(const struct params *params)
{
	return hazard_of_change(NULL, NULL, params);
}

/* The package cannot replace its overlay while the boot partition is not mounted. */
const char *hazard_of_overlay(const struct config *config, const struct params *params)
{
	const char *path = copies_original(config);
	const char *word = params_table[P_LEVEL_SHIFTER].name;
	size_t size;
	const char *blob = file_read(path, &size);

	if (params->reads || params->backpack || params->value[P_WRITE_ONLY] || !blob ||
	    !memmem(blob, size, "rw-gpios", strlen("rw-gpios")) ||
	    memmem(blob, size, word, strlen(word)))
		return NULL;

	return format("%s is older than version 2.0.0, and would read the panel. Without a level shifter that damages the Pi.\n"
		      "  To replace it, run 'sudo dpkg-reconfigure ks0108fb-dkms'.", path);
}

static bool was_there(const struct entry *before, const struct entry *own)
{
	const struct entry *entry;

	for_each_entry(entry, before)
		if (params_equal(entry->params, own->params))
			return true;

	return false;
}

/*
 * Check an entry of the user's own that takes the place of @old. It may have been displaced, or
 * may inherit dtparam lines that followed ours.
 */
static const char *comes_back(const struct config *config, const struct entry *old,
			      const struct entry *own)
{
	const char *hazard = hazard_of_change(config, old, own->params) ?:
			     hazard_of_overlay(config, own->params);

	if (own->params->reads && !old->params->reads)
		hazard = "It reads the panel, and without a level shifter that damages the Pi.";

	return hazard ? format("your own lines would then say %s.\n%s",
			       params_line(own->params), hazard) : NULL;
}

/* Check what "disable" does. @config is the file as it will be, with the entries @after. */
const char *hazard_of_removal(const struct config *config, const struct entry *before,
			      const struct entry *after)
{
	const struct entry *entry, *own;
	const char *hazard = NULL;

	for_each_entry(entry, before) {
		/* The user's own entries count too, since the overlay may be uninstalled next. */
		hazard = hazard ?: leaves_rw_high(config, past_of_entry(entry->params),
						  entry->params);
		for_each_entry(own, after)
			if (!strcmp(entry->params->node, own->params->node) &&
			    !was_there(before, own))
				hazard = hazard ?: comes_back(config, entry, own);
	}

	return hazard;
}
