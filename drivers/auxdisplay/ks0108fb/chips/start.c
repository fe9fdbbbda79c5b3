// SPDX-License-Identifier: GPL-2.0-only
/* Taking the chips into use, at power-up or in a panic, and leaving them. */
#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "panel.h"

/* On a slowly rising /RST, chips have been seen to stay deaf for 250 ms. */
#define KS0108_START_MS		300
#define KS0108_START_STEP_MS	20

static void ks0108_panel_reset(struct ks0108_panel *panel)
{
	struct ks0108_chip *chip;

	panel->rules.tick = panel->bus.tick;
	panel->rules.lag = panel->bus.lag;
	ks0108_for_each_chip(chip, panel) {
		chip->bus = &panel->bus;
		chip->number = chip - panel->chips;
		chip->strobed = panel->bus.fell;
		chip->plan.prove = false;
		ks0108_plan_forget(&chip->plan);
		ks0108_trust_reset(&chip->trust, &panel->rules, jiffies);
	}
}

/* Wait for chips that were just powered or reset. Their displays are then off. */
void ks0108_panel_start(struct ks0108_panel *panel)
{
	unsigned long end = jiffies + msecs_to_jiffies(KS0108_START_MS);
	unsigned long waiting = GENMASK(panel->nr_chips - 1, 0);
	struct ks0108_chip *chip;
	bool late;

	ks0108_panel_reset(panel);
	for (late = false; waiting && !late; ) {
		late = time_after(jiffies, end);
		ks0108_for_each_chip(chip, panel) {
			if (!panel->readable || !(waiting & BIT(chip->number)))
				continue;
			/* What it was before it came up is no fault. */
			ks0108_trust_reset(&chip->trust, &panel->rules, jiffies);
			if (ks0108_panel_examine(panel, chip))
				waiting &= ~BIT(chip->number);
		}
		if (waiting && !late)
			msleep(KS0108_START_STEP_MS);
	}

	ks0108_bus_stretch(&panel->bus, KS0108_MARGIN_PERCENT);
	ks0108_for_each_chip(chip, panel)
		if (waiting & BIT(chip->number))
			ks0108_chip_strobe(chip, KS0108_DISPLAY_OFF, ks0108_chip_ready_at(chip));
}

void ks0108_panel_stop(struct ks0108_panel *panel)
{
	ks0108_panel_set_on(panel, false);
	ks0108_panel_write(panel);
	/* Let the last write finish before the supply goes. */
	fsleep(max_t(u32, panel->rules.busy_ns, KS0108_SLOWEST_BUSY_NS) / NSEC_PER_USEC + 1);
	ks0108_bus_park(&panel->bus);
}

/*
 * After a panic. A burst may have been cut off anywhere, so trust nothing, and
 * go by the clock. Returns false if the bus cannot be used safely.
 */
bool ks0108_panel_seize(struct ks0108_panel *panel)
{
	struct ks0108_rules *rules = &panel->rules;

	if (!ks0108_bus_seize(&panel->bus))
		return false;

	panel->readable = false;
	rules->busy_ns = max3(rules->busy_ns, panel->report.pace_ns, (u32)KS0108_SLOWEST_BUSY_NS);
	ks0108_panel_reset(panel);

	return true;
}
