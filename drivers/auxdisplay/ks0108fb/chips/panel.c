// SPDX-License-Identifier: GPL-2.0-only
/* The chips as one display: what an update does, and in which order. */
#include <linux/bitmap.h>
#include <linux/errno.h>

#include "panel.h"

static void ks0108_panel_watch(struct ks0108_panel *panel)
{
	unsigned long chips = ks0108_live_chips(panel);
	unsigned int i;

	for_each_set_bit(i, &chips, panel->nr_chips)
		if (!ks0108_pace_watch(panel, i) && !(panel->lost & BIT(i)))
			ks0108_health_ping(panel, i);

	if (!panel->pace.learned)
		ks0108_pace_learn(panel);
}

/**
 * ks0108_panel_update() - send what is planned, check the chips and mend them
 * @panel: the panel
 *
 * Return: 0, or -EIO if a chip does not hold its picture.
 */
int ks0108_panel_update(struct ks0108_panel *panel)
{
	unsigned long was_lost, mended;

	if (!panel->readable) {
		/* Nothing can be tested; the refresh mends what goes wrong. */
		panel->lost = 0;
		if (panel->refresh_due)
			ks0108_bus_reassert(&panel->bus);
		panel->refresh_due = false;
		ks0108_burst_write(panel);
		if (!panel->readable)
			return 0;

		ks0108_panel_start_reading(panel);
		ks0108_health_revive(panel, panel->lost);
	}

	panel->unmended = 0;
	mended = ks0108_health_revive(panel, ks0108_health_due(panel));
	was_lost = panel->lost;
	ks0108_proof_send(panel);
	if (panel->watch_due)
		ks0108_panel_watch(panel);
	if (panel->refresh_due)
		ks0108_proof_audit(panel, panel->refresh_page);
	panel->watch_due = false;
	panel->refresh_due = false;

	/* Most resets are over by the time they are noticed. */
	if (panel->lost != was_lost) {
		mended |= ks0108_health_revive(panel, panel->lost & ~was_lost);
		ks0108_proof_send(panel);
	}

	panel->recoveries += hweight_long(mended & ~panel->lost);
	ks0108_health_report(panel);
	/* R/W must not rest high: the panel would hold the lines at 5 V at any glitch on E. */
	ks0108_bus_precharge(&panel->bus);

	return panel->lost | panel->unmended ? -EIO : 0;
}

/* @columns has 64 for each chip. */
void ks0108_panel_set_picture(struct ks0108_panel *panel, const u64 *columns)
{
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++)
		ks0108_plan_picture(&panel->chips[i].plan, columns + i * KS0108_COLUMNS);
}

void ks0108_panel_set_on(struct ks0108_panel *panel, bool on)
{
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++) {
		/* Nothing watches or refreshes a display that is off. */
		if (on && !panel->on)
			ks0108_plan_forget(&panel->chips[i].plan);
		panel->chips[i].plan.want_on = on;
	}
	panel->on = on;
}

/* Have the next update make sure that the chips are there, and check their pace. */
void ks0108_panel_plan_watch(struct ks0108_panel *panel)
{
	panel->watch_due = panel->readable;
}

/* Have it read one more page if it can. If not, that is sent unchanged, so nothing flickers. */
void ks0108_panel_plan_refresh(struct ks0108_panel *panel)
{
	unsigned int i;

	panel->refresh_due = true;
	panel->refresh_page = (panel->refresh_page + 1) % KS0108_PAGES;
	for (i = 0; !panel->readable && i < panel->nr_chips; i++) {
		ks0108_plan_distrust(&panel->chips[i].plan, BIT(panel->refresh_page));
		panel->chips[i].plan.on = KS0108_UNKNOWN;
	}
}
