// SPDX-License-Identifier: GPL-2.0-only
/* Taking the chips into use, at power-up or in a panic, and leaving them. */
#include <linux/delay.h>
#include <linux/dev_printk.h>

#include "panel.h"

/* On a slowly rising /RST, chips have been seen to stay deaf for 250 ms. */
#define KS0108_START_MS		300
#define KS0108_START_STEP_MS	20

/* From here on the bus is read. The chips must pass their test first. */
void ks0108_panel_start_reading(struct ks0108_panel *panel)
{
	unsigned int i;

	for (i = 0; !panel->poll_each && i < panel->nr_chips; i++)
		panel->chips[i].plan.prove = true;
	panel->lost = ks0108_all_chips(panel);
	ks0108_pace_forget(panel);
}

/* Find out whether a bus that has an R/W line can really be read. If not, keep listening. */
void ks0108_panel_detect(struct ks0108_panel *panel)
{
	unsigned int ms;

	for (ms = 0; panel->readable && !ks0108_health_any_answer(panel);
	     ms += KS0108_START_STEP_MS) {
		if (ms >= KS0108_START_MS) {
			dev_warn(panel->dev,
				 "no answer to a status read, going on write-only. Is R/W tied to ground (then drop rw-gpios), the panel unpowered, a data line loose or the cs-gpios polarity wrong?\n");
			panel->readable = false;
			panel->listening = true;
		}
		msleep(KS0108_START_STEP_MS);
	}
}

/* Wait for chips that were just powered or reset. Their displays are then off. */
void ks0108_panel_start(struct ks0108_panel *panel)
{
	unsigned int ms, i;

	if (!panel->readable) {
		ks0108_pace_blind(panel, 0);
		msleep(KS0108_START_MS);
		for (i = 0; i < panel->nr_chips; i++) {
			ks0108_chip_write(panel, i, KS0108_DISPLAY_OFF);
			ks0108_plan_forget(&panel->chips[i].plan);
		}
		return;
	}

	ks0108_panel_start_reading(panel);
	for (ms = 0; ms <= KS0108_START_MS; ms += KS0108_START_STEP_MS) {
		ks0108_health_revive(panel, panel->lost);
		if (!panel->lost)
			break;
		msleep(KS0108_START_STEP_MS);
	}
}

void ks0108_panel_stop(struct ks0108_panel *panel)
{
	ks0108_panel_set_on(panel, false);
	ks0108_burst_write(panel);
	/* Let the last write finish before the supply goes. */
	ks0108_chip_outwait(panel);
	ks0108_bus_park(&panel->bus);
}

/*
 * After a panic. A burst may have been cut off anywhere, so trust nothing, and
 * go by the clock. Returns false if the bus cannot be used safely.
 */
bool ks0108_panel_seize(struct ks0108_panel *panel)
{
	unsigned int i;

	if (!ks0108_bus_seize(&panel->bus))
		return false;

	panel->atomic = true;
	panel->readable = false;
	panel->listening = false;
	ks0108_pace_blind(panel, max_t(u32, panel->pace.ns, KS0108_SLOWEST_BUSY_NS));
	for (i = 0; i < panel->nr_chips; i++) {
		panel->chips[i].strobed = panel->bus.fell;
		panel->chips[i].plan.prove = false;
		ks0108_plan_forget(&panel->chips[i].plan);
	}

	return true;
}
