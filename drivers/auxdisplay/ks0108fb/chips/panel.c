// SPDX-License-Identifier: GPL-2.0-only
/* The chips as one display: an update acts, has what it saw judged, and acts on that. */
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "panel.h"

#define KS0108_PASSES		4
#define KS0108_REPAIR_PASSES	3
#define KS0108_ALL_PAGES	GENMASK(KS0108_PAGES - 1, 0)

/* The one place where a chip's trust changes, so that its plan can follow. */
static void ks0108_panel_judge(struct ks0108_panel *panel, struct ks0108_chip *chip,
			       struct ks0108_seen seen)
{
	bool was_blind = chip->trust.state == KS0108_BLIND;

	ks0108_trust_judge(&chip->trust, &panel->rules, &seen, jiffies);
	chip->plan.prove = chip->trust.state != KS0108_BLIND && !panel->rules.poll_each;
	if (seen.what == KS0108_PASSED) {
		ks0108_plan_forget(&chip->plan);
		panel->switching = true;
	} else if (!was_blind && chip->trust.state == KS0108_BLIND) {
		ks0108_plan_distrust(&chip->plan, KS0108_ALL_PAGES);
		/* Its next test is not at once, and the fault may have cost it "display on". */
		if (chip->trust.retry_ms)
			chip->plan.on = KS0108_UNKNOWN;
		panel->report.timeouts += seen.what == KS0108_STUCK;
	}
}

static void ks0108_panel_saw(struct ks0108_panel *panel, struct ks0108_chip *chip,
			     enum ks0108_sight what)
{
	ks0108_panel_judge(panel, chip, (struct ks0108_seen){ what });
}

/* The chips that are not blind. All chips share the wires, so this also sets the widest timing. */
static unsigned long ks0108_panel_ready_bus(struct ks0108_panel *panel)
{
	unsigned long trusted = 0;
	struct ks0108_chip *chip;
	u32 percent = 0;

	ks0108_for_each_chip(chip, panel) {
		percent = max(percent, ks0108_trust_percent(&chip->trust));
		if (chip->trust.state != KS0108_BLIND)
			trusted |= BIT(chip->number);
	}
	ks0108_bus_stretch(&panel->bus, percent);

	return trusted;
}

/* Send what is planned, in whichever way each chip is driven. */
void ks0108_panel_write(struct ks0108_panel *panel)
{
	enum ks0108_sight seen[KS0108_MAX_CHIPS] = { };
	unsigned long trusted = ks0108_panel_ready_bus(panel);
	struct ks0108_chip *chip;
	unsigned int i;

	ks0108_burst_write(panel->chips, GENMASK(panel->nr_chips - 1, 0), seen);
	if (panel->switching && !panel->bus.atomic) {
		/* A reset leaves no trace on a display that is off, but zeroes the start line. */
		fsleep(KS0108_SWITCH_US);
		for_each_set_bit(i, &trusted, panel->nr_chips)
			ks0108_plan_suspect(&panel->chips[i].plan, 0);
		ks0108_burst_write(panel->chips, trusted, seen);
	}
	panel->switching = false;
	ks0108_stream_flush(&panel->bus);

	ks0108_for_each_chip(chip, panel)
		if (seen[chip->number] > KS0108_SLOW)
			ks0108_panel_saw(panel, chip, seen[chip->number]);
}

/* Read back from those of these chips that are not blind. Returns the ones that are in doubt. */
static unsigned long ks0108_panel_read(struct ks0108_panel *panel, unsigned long chips,
				       enum ks0108_sight least_doubt, unsigned int *wrong_bytes)
{
	enum ks0108_sight seen[KS0108_MAX_CHIPS] = { };
	unsigned long doubted = 0;
	unsigned int i;

	chips &= ks0108_panel_ready_bus(panel);
	ks0108_burst_read(panel->chips, chips, seen);
	for_each_set_bit(i, &chips, panel->nr_chips) {
		if (seen[i] > KS0108_SLOW)
			ks0108_panel_saw(panel, &panel->chips[i], seen[i]);
		else if (seen[i] >= least_doubt)
			doubted |= BIT(i);
		else if (seen[i] && wrong_bytes)
			*wrong_bytes += ks0108_plan_count_todo(&panel->chips[i].plan);
	}

	return doubted;
}

/* Read these pages of these chips, and count the bytes that are wrong. */
static unsigned long ks0108_panel_audit(struct ks0108_panel *panel, unsigned long chips,
					unsigned long pages, unsigned int *wrong_bytes)
{
	unsigned int i;

	for_each_set_bit(i, &chips, panel->nr_chips)
		ks0108_plan_suspect(&panel->chips[i].plan, pages);

	return ks0108_panel_read(panel, chips, KS0108_SLOW, wrong_bytes);
}

/* A lost address may have sent bytes anywhere, so read all of these chips, with polling. */
static void ks0108_panel_repair(struct ks0108_panel *panel, unsigned long chips)
{
	unsigned int pass, i, *lost = &panel->report.lost_bytes;

	panel->doubted |= chips;
	for_each_set_bit(i, &chips, panel->nr_chips) {
		struct ks0108_chip *chip = &panel->chips[i];
		unsigned int wrong = ks0108_plan_count_todo(&chip->plan);

		ks0108_panel_saw(panel, chip, KS0108_WRONG_BYTE);
		ks0108_panel_ready_bus(panel);
		/* A chip that is gone has lost no bytes. */
		ks0108_panel_judge(panel, chip, ks0108_exam_echo(chip));
		*lost += chip->trust.state == KS0108_BLIND ? 0 : wrong;
	}

	for (pass = 0; chips && pass < KS0108_REPAIR_PASSES; pass++) {
		chips &= ks0108_panel_ready_bus(panel);
		if (!chips)
			return;
		ks0108_panel_write(panel);
		ks0108_panel_audit(panel, chips, KS0108_ALL_PAGES, pass ? NULL : lost);
		ks0108_panel_write(panel);
		chips = ks0108_panel_read(panel, chips, KS0108_WRONG_BYTE, NULL);
	}

	for_each_set_bit(i, &chips, panel->nr_chips)
		ks0108_panel_saw(panel, &panel->chips[i], KS0108_UNPROVEN);
}

/* Test a chip. Returns true if it has passed. */
bool ks0108_panel_examine(struct ks0108_panel *panel, struct ks0108_chip *chip)
{
	unsigned int width = chip->trust.state == KS0108_BLIND ? chip->trust.width : 0;
	struct ks0108_seen seen = ks0108_exam(chip, width);

	/* A pull-up on DB7 or DB4 can feign these two, but a chip that is new to us is off too. */
	if (seen.what == KS0108_STUCK || seen.what == KS0108_IN_RESET)
		panel->heard |= seen.off;
	else
		panel->heard |= seen.what != KS0108_SILENT;
	ks0108_panel_judge(panel, chip, seen);

	return seen.what == KS0108_PASSED;
}

/* Try the move up that a chip is due for. */
static void ks0108_panel_retry(struct ks0108_panel *panel, struct ks0108_chip *chip)
{
	int answer;

	if (chip->trust.state != KS0108_BLIND) {
		ks0108_panel_saw(panel, chip, KS0108_TIME_UP);
		if (!chip->trust.width)
			return;
	}

	answer = panel->heard ? 1 : ks0108_exam_listen(chip);
	/* Our own R/W line is grounded too, so stop driving it into that. */
	if (answer == -ENXIO)
		panel->readable = false;
	if (answer > 0)
		ks0108_panel_examine(panel, chip);
	else
		ks0108_panel_saw(panel, chip, KS0108_SILENT);

	/*
	 * A chip that has just come up must pass its test before it is switched on, or
	 * it would show its noise. So a blind one is switched on when it has just failed;
	 * but not the first time, when its repainting is still to come.
	 */
	if (chip->trust.retry_ms > KS0108_RETRY_MIN_MS)
		chip->plan.on = KS0108_UNKNOWN;
}

/* A panel that has never been heard cannot be once it is on, so listen before that too. */
static bool ks0108_panel_is_due(const struct ks0108_panel *panel, const struct ks0108_chip *chip)
{
	return panel->readable && (time_after_eq(jiffies, chip->trust.retry_at) ||
				   (panel->switching && panel->on && !panel->heard));
}

/* Make what moves up there are, send what is planned, and prove it. */
static void ks0108_panel_send(struct ks0108_panel *panel)
{
	struct ks0108_chip *chip;

	ks0108_for_each_chip(chip, panel)
		if (ks0108_panel_is_due(panel, chip))
			ks0108_panel_retry(panel, chip);

	ks0108_for_each_chip(chip, panel)
		if (chip->trust.stale && ks0108_panel_ready_bus(panel))
			ks0108_panel_judge(panel, chip, ks0108_survey(chip, panel->nr_chips));

	ks0108_panel_write(panel);
	ks0108_panel_repair(panel, ks0108_panel_read(panel, ULONG_MAX, KS0108_WRONG_BYTE, NULL));
}

/* With pull-downs, an unplugged chip's status is that of a healthy one. Have it show a 1. */
static void ks0108_panel_watch(struct ks0108_panel *panel, struct ks0108_chip *chip)
{
	enum ks0108_sight seen = ks0108_survey_again(chip);

	if (seen != KS0108_SILENT) {
		ks0108_panel_saw(panel, chip, seen);
		return;
	}

	if (chip->trust.survey.read_ns)
		ks0108_panel_saw(panel, chip, KS0108_DRIFTED);
	if (!ks0108_plan_suspect_a_dot(&chip->plan) ||
	    ks0108_panel_read(panel, BIT(chip->number), KS0108_WRONG_BYTE, NULL))
		ks0108_panel_judge(panel, chip, ks0108_exam_echo(chip));
}

static bool ks0108_panel_has_work(const struct ks0108_panel *panel)
{
	struct ks0108_chip *chip;

	ks0108_for_each_chip(chip, panel)
		if (ks0108_panel_is_due(panel, chip) || chip->trust.stale ||
		    ks0108_plan_count_todo(&chip->plan))
			return true;

	return false;
}

/* Set the lines again. If one was floating, as /RST has been if @reset, repaint the chips. */
void ks0108_panel_restore(struct ks0108_panel *panel, bool reset)
{
	struct ks0108_chip *chip;

	if (!ks0108_bus_restore(&panel->bus) && !reset)
		return;

	ks0108_report_restored(&panel->report, &panel->bus);
	ks0108_for_each_chip(chip, panel) {
		chip->strobed = panel->bus.fell;
		ks0108_plan_forget(&chip->plan);
	}
	panel->switching = true;
}

/**
 * ks0108_panel_update() - send what is planned, check the chips and mend them
 * @panel: the panel
 *
 * Return: 0, or -EIO if a chip or the expander is not answering, or if a chip has just
 * failed to read back right.
 */
int ks0108_panel_update(struct ks0108_panel *panel)
{
	unsigned long drawn = 0;
	struct ks0108_chip *chip;
	unsigned int pass;

	/* Each time, since a floating R/W makes every strobe a read; unless that is slow. */
	if (!panel->bus.can_sleep || panel->bus.stream.expander || panel->refresh_due ||
	    panel->switching)
		ks0108_panel_restore(panel, false);
	ks0108_for_each_chip(chip, panel)
		drawn |= ks0108_plan_count_todo(&chip->plan) ? BIT(chip->number) : 0;
	panel->doubted = 0;

	ks0108_panel_send(panel);
	if (panel->bus.stream.error)
		ks0108_panel_restore(panel, false);
	if (panel->refresh_due)
		ks0108_panel_repair(panel, ks0108_panel_audit(panel, ks0108_panel_ready_bus(panel),
							      BIT(panel->refresh_page),
							      &panel->report.corrected_bytes));
	ks0108_for_each_chip(chip, panel)
		if (panel->watch_due && ks0108_panel_ready_bus(panel) & BIT(chip->number))
			ks0108_panel_watch(panel, chip);
	for (pass = 1; pass < KS0108_PASSES && ks0108_panel_has_work(panel); pass++)
		ks0108_panel_send(panel);
	/* For the start line, and for a chip that the last pass has left blind. */
	ks0108_panel_write(panel);
	panel->watch_due = false;
	panel->refresh_due = false;

	ks0108_for_each_chip(chip, panel) {
		if (chip->trust.state == KS0108_BLIND)
			continue;
		panel->report.recoveries += !!chip->trust.found.what;
		if (panel->doubted & BIT(chip->number))
			ks0108_panel_saw(panel, chip, KS0108_MENDED);
		else if (drawn & BIT(chip->number) || chip->trust.found.what)
			ks0108_panel_saw(panel, chip, KS0108_PROVEN);
	}
	/* R/W must not rest high: the panel would hold the lines at 5 V at any glitch on E. */
	if (panel->bus.reading)
		ks0108_bus_precharge(&panel->bus);

	return ks0108_report_update(&panel->report, panel->chips, panel->nr_chips, &panel->rules,
				    panel->heard);
}

/* Returns true if a blind chip waits for its test, and then makes @when no later than that. */
bool ks0108_panel_retry_at(const struct ks0108_panel *panel, unsigned long *when)
{
	struct ks0108_chip *chip;
	bool any = false;

	ks0108_for_each_chip(chip, panel) {
		if (!panel->readable || chip->trust.state != KS0108_BLIND)
			continue;
		if (!any || time_before(chip->trust.retry_at, *when))
			*when = chip->trust.retry_at;
		any = true;
	}

	return any;
}

/* @columns has 64 for each chip. */
void ks0108_panel_set_picture(struct ks0108_panel *panel, const u64 *columns)
{
	struct ks0108_chip *chip;

	ks0108_for_each_chip(chip, panel)
		ks0108_plan_picture(&chip->plan, columns + chip->number * KS0108_COLUMNS);
}

void ks0108_panel_set_on(struct ks0108_panel *panel, bool on)
{
	struct ks0108_chip *chip;

	ks0108_for_each_chip(chip, panel) {
		/* Nothing watches or refreshes a display that is off. */
		if (on && !panel->on)
			ks0108_plan_forget(&chip->plan);
		chip->plan.want_on = on;
	}
	panel->switching |= on != panel->on;
	panel->on = on;
}

/* Have the next update read one more page. A blind chip is sent it, so nothing flickers. */
void ks0108_panel_plan_refresh(struct ks0108_panel *panel)
{
	struct ks0108_chip *chip;

	panel->refresh_due = true;
	panel->refresh_page = (panel->refresh_page + 1) % KS0108_PAGES;
	ks0108_for_each_chip(chip, panel) {
		if (chip->trust.state != KS0108_BLIND)
			continue;
		ks0108_plan_distrust(&chip->plan, BIT(panel->refresh_page));
		/* Otherwise its next test sees to that. */
		if (!panel->readable || chip->trust.retry_ms > KS0108_RETRY_MAX_MS)
			chip->plan.on = KS0108_UNKNOWN;
	}
}
