// SPDX-License-Identifier: GPL-2.0-only
/* The chips as one display: what an update does, in which order; starting and stopping. */
#include <linux/delay.h>
#include <linux/dev_printk.h>
#include <linux/errno.h>
#include <linux/jiffies.h>

#include "panel.h"

/* On a slowly rising /RST, chips have been seen to stay deaf for 250 ms. */
#define KS0108_START_MS		300
#define KS0108_START_STEP_MS	20

#define KS0108_WATCH_MS		400

/* From here on the bus is read. The chips must pass their test first. */
static void ks0108_panel_start_reading(struct ks0108_panel *panel)
{
	unsigned int i;

	for (i = 0; !panel->poll_each && i < panel->nr_chips; i++)
		panel->chips[i].plan.prove = true;
	panel->lost = ks0108_all_chips(panel);
	ks0108_pace_forget(panel);
}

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
	if (on && !panel->on)
		panel->watch_at = jiffies + msecs_to_jiffies(KS0108_WATCH_MS);
	panel->on = on;
}

/**
 * ks0108_panel_care() - have the next update look after a panel that is not being drawn on
 * @panel: the panel
 * @refresh: also refresh one more page
 *
 * A page is read if it can be. If not, it is sent again, unchanged, so nothing flickers.
 */
void ks0108_panel_care(struct ks0108_panel *panel, bool refresh)
{
	unsigned int i;

	panel->watch_due = panel->on && time_after_eq(jiffies, panel->watch_at);
	if (panel->watch_due)
		panel->watch_at = jiffies + msecs_to_jiffies(KS0108_WATCH_MS);
	panel->refresh_due = refresh;
	if (!refresh)
		return;

	panel->refresh_page = (panel->refresh_page + 1) % KS0108_PAGES;
	for (i = 0; !panel->readable && i < panel->nr_chips; i++) {
		ks0108_plan_distrust(&panel->chips[i].plan, BIT(panel->refresh_page));
		panel->chips[i].plan.on = KS0108_UNKNOWN;
	}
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
