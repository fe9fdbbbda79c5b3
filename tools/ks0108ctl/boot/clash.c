// SPDX-License-Identifier: GPL-2.0-only
/* Warning of pins that a panel shares with something else. The kernel would say nothing. */
#include <unistd.h>

#include "boot/clash.h"
#include "boot/firmware.h"
#include "boot/params.h"

/* GPIO 0 and 1 are for a HAT's EEPROM. */
#define HEADER_GPIOS	(BIT(LAST_GPIO + 1) - BIT(2))

/* One line of config.txt, or a HAT if @line is NULL, with all the GPIOs that it uses. */
struct rival {
	const struct line *line;
	uint64_t gpios;
};

static uint64_t gpio_bit(unsigned int gpio)
{
	return gpio < 64 ? 1ULL << gpio : 0;
}

static uint64_t gpios_of(const char *params)
{
	uint64_t gpios = 0;

	for (int pin = 0; pin < PINS; pin++)
		if (params_uses(params, pin))
			gpios |= gpio_bit(params_gpio(params, pin));

	return gpios;
}

static const char *list(const char *so_far, const char *item)
{
	return format("%s%s%s", so_far, *so_far ? ", " : "", item);
}

static void print_cure(const char *params, const struct rival *rival, uint64_t taken)
{
	const char *kept = format("%s,keep_i2s", params), *moves = "", *unused = "";
	const char *other_way = rival->line ? "take that line out" : "take the HAT off";
	uint64_t in_the_way = rival->gpios | (taken & ~gpios_of(params));

	if (!(gpios_of(kept) & in_the_way) && params_twin(kept) < 0) {
		fputs("  Add keep_i2s, and move the wires as wiring.md shows;\n", stderr);
		fprintf(stderr, "  or %s.\n", other_way);
		return;
	}

	for (int pin = 0; pin < PINS; pin++) {
		if (!params_uses(params, pin) ||
		    !(gpio_bit(params_gpio(params, pin)) & rival->gpios))
			continue;
		moves = list(moves, format("%s=N", params_pins[pin].name));
		/* The lower ones are pulled up until Linux runs. */
		if (pin == E || pin == RW)
			moves = format("%s (9 or above)", moves);
	}
	for (unsigned int gpio = 0; gpio <= LAST_GPIO; gpio++)
		if (BIT(gpio) & HEADER_GPIOS & ~taken)
			unused = list(unused, format("%u", gpio));

	fprintf(stderr, "  Move each wire to a free GPIO N (%s), and add %s;\n  or %s.\n",
		*unused ? unused : "there is none", moves, other_way);
}

static void warn_of(const char *params, const struct rival *rival, const char *user, uint64_t taken)
{
	const struct line *line = rival->line;
	const char *shared = "";

	for (unsigned int gpio = 0; gpio < 64; gpio++) {
		int pin = params_pin_on(params, gpio);

		if (pin >= 0 && gpio_bit(gpio) & rival->gpios)
			shared = list(shared, format("GPIO %u (%s)", gpio, wire_names[pin]));
	}

	warnx("warning: the panel%s shares %s with %s.",
	      strcmp(params_node(params), OVERLAY) ? format(" '%s'", params_node(params)) : "",
	      shared, user);
	if (line)
		fprintf(stderr, "  That comes from line %d of %s: %s=%s\n", line->number,
			line->path, line->key, line->value);
	else
		fputs("  It is in use now, but not in config.txt; it may be a HAT.\n", stderr);
	print_cure(params, rival, taken);
}

static void check(const char *params, const struct claim *claims, uint64_t taken)
{
	const struct claim *claim, *other;
	uint64_t ours = gpios_of(params);

	for_each_claim(claim, claims) {
		struct rival rival = { .line = claim->origin };
		const struct claim *first = NULL;

		for_each_claim(other, claims) {
			if (other->origin != rival.line)
				continue;
			rival.gpios |= gpio_bit(other->gpio);
			if (!first && gpio_bit(other->gpio) & ours)
				first = other;
		}
		if (first == claim)
			warn_of(params, &rival, claim->user, taken);
	}
}

/* Those that a line asks for. A HAT needs no line, but shows in the tree that is running. */
static struct claim *find_rivals(const struct config *config)
{
	struct claim *claim, *rivals = NULL;
	uint64_t known = 0;

	for_each_claim(claim, firmware_claims(config)) {
		known |= gpio_bit(claim->gpio);
		if (claim->origin)
			claims_add(&rivals, *claim);
	}

	if (!access(LIVE_TREE "/hat", F_OK))
		for_each_claim(claim, claims_find(tree_from_folder(LIVE_TREE)))
			if (!claim->by_panel && !(known & gpio_bit(claim->gpio)))
				claims_add(&rivals, *claim);

	return rivals;
}

void clashes_warn(const struct config *config, const struct entry *entries)
{
	const struct entry *entry;
	uint64_t taken = 0;
	const struct claim *claim, *rivals = find_rivals(config);

	for_each_claim(claim, rivals)
		taken |= gpio_bit(claim->gpio);
	for_each_entry(entry, entries)
		taken |= gpios_of(entry->params);
	for_each_entry(entry, entries)
		if (entry->line->applies)
			check(entry->params, rivals, taken);
}
