// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chips: start-up, interleaving, health and recovery.
 *
 * Every fault has the same cure. The chip is marked lost and left out, and
 * once it passes a test again it is repainted from nothing.
 */
#include <linux/bitmap.h>
#include <linux/delay.h>
#include <linux/dev_printk.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/printk.h>
#include <linux/sched.h>

#include "panel.h"

#define KS0108_TIMEOUT_NS	(16 * KS0108_SLOWEST_BUSY_NS)

/* On a slowly rising /RST, chips have been seen to stay deaf for 250 ms. */
#define KS0108_START_MS		300
#define KS0108_START_STEP_MS	20

#define KS0108_RETRY_MIN_MS	50U
#define KS0108_RETRY_MAX_MS	1000U

static unsigned long ks0108_all_chips(const struct ks0108_panel *panel)
{
	return GENMASK(panel->nr_chips - 1, 0);
}

static bool ks0108_lose(struct ks0108_panel *panel, unsigned int i, const char *fault)
{
	__set_bit(i, &panel->lost);
	panel->chips[i].fault = fault;
	return false;
}

/* Judge a status, or those of its bits that were sampled. */
static bool ks0108_status_ok(struct ks0108_panel *panel, unsigned int i, int status)
{
	if (status < 0)
		return ks0108_lose(panel, i, "GPIO error");
	if (status & KS0108_STATUS_ZEROS)
		return ks0108_lose(panel, i, "no valid status");
	if (status & KS0108_STATUS_RESET)
		return ks0108_lose(panel, i, "held in reset");
	if (status & KS0108_STATUS_BUSY) {
		if (!test_bit(i, &panel->down))
			panel->timeouts++;
		return ks0108_lose(panel, i, "stuck busy");
	}

	return true;
}

/* Read the status bits in @mask until the chip is not merely busy, or time is up. */
static int ks0108_poll(struct ks0108_panel *panel, unsigned int i, u8 mask)
{
	u64 deadline = 0;
	bool late;
	int status;

	do {
		/* Only a read begun after the deadline counts: we may be preempted in one. */
		late = deadline && ks0108_bus_now() > deadline;
		status = ks0108_bus_read(&panel->bus, i, false, mask, panel->chips[i].ready);
		if (!deadline)
			deadline = panel->bus.fell + KS0108_TIMEOUT_NS;
	} while (!late && status >= 0 && (status & ~KS0108_STATUS_OFF) == KS0108_STATUS_BUSY);

	return status;
}

static bool ks0108_wait_ready(struct ks0108_panel *panel, unsigned int i)
{
	return ks0108_status_ok(panel, i, ks0108_poll(panel, i, KS0108_STATUS_BUSY));
}

/* The chip was strobed just now. */
static void ks0108_mark_busy(struct ks0108_panel *panel, unsigned int i)
{
	if (panel->busy_ns)
		panel->chips[i].ready = panel->bus.fell + panel->busy_ns + panel->bus.tick;
}

static bool ks0108_write(struct ks0108_panel *panel, unsigned int i, u16 word)
{
	if (ks0108_bus_write(&panel->bus, i, word, panel->chips[i].ready))
		return ks0108_lose(panel, i, "GPIO error");

	ks0108_mark_busy(panel, i);
	return true;
}

static void ks0108_yield(const struct ks0108_panel *panel)
{
	if (panel->atomic)
		return;

	/* A panic may be about to stop this CPU. Here, it would find the bus usable. */
	if (unlikely(oops_in_progress))
		fsleep(USEC_PER_MSEC);
	cond_resched();
}

/*
 * Send all that is planned, in rounds of one write a chip: one chip's busy time
 * is the others' turn, and one turn of the bus polls them all. Every burst ends
 * with a check, so the first round needs no poll.
 */
static void ks0108_burst(struct ks0108_panel *panel)
{
	struct ks0108_turn {
		unsigned int chip;
		int word;
	} turns[KS0108_MAX_CHIPS];
	unsigned int count = panel->nr_chips, n, i;
	bool poll = false;

	for (i = 0; i < count; i++)
		turns[i].chip = i;

	while (count) {
		for (n = 0, i = 0; i < count; i++) {
			unsigned int chip = turns[i].chip;
			int word;

			if (panel->lost & BIT(chip))
				continue;
			word = ks0108_plan_next(&panel->chips[chip].plan);
			if (word != KS0108_PLAN_DONE && (!poll || ks0108_wait_ready(panel, chip)))
				turns[n++] = (struct ks0108_turn){ chip, word };
		}
		count = n;

		/* The chip that was polled last is still selected. */
		if (poll && count)
			swap(turns[0], turns[count - 1]);

		for (i = 0; i < count; i++)
			ks0108_write(panel, turns[i].chip, turns[i].word);

		poll = !panel->busy_ns;
		ks0108_yield(panel);
	}
}

/* Read whole statuses. A reset leaves one trace: the display is off. */
static void ks0108_check(struct ks0108_panel *panel)
{
	unsigned long chips = ks0108_all_chips(panel) & ~panel->lost;
	unsigned int i;

	for_each_set_bit(i, &chips, panel->nr_chips) {
		int status;

		/* For each chip, or a silent one would echo its neighbour. */
		ks0108_bus_precharge(&panel->bus);
		status = ks0108_poll(panel, i, 0xff);
		if (ks0108_status_ok(panel, i, status) &&
		    !(status & KS0108_STATUS_OFF) != panel->on)
			ks0108_lose(panel, i, "display does not switch");
	}
}

static void ks0108_send(struct ks0108_panel *panel)
{
	unsigned long dark = 0;
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++)
		if (panel->on && panel->chips[i].plan.on == KS0108_UNKNOWN)
			dark |= BIT(i);

	ks0108_burst(panel);
	ks0108_check(panel);

	/* A reset leaves no trace on a chip painted with its display off, so paint it twice. */
	dark &= ~panel->lost;
	if (!dark)
		return;

	for_each_set_bit(i, &dark, panel->nr_chips)
		ks0108_plan_distrust(&panel->chips[i].plan, ULONG_MAX);
	ks0108_burst(panel);
	ks0108_check(panel);
}

static bool ks0108_write_and_wait(struct ks0108_panel *panel, unsigned int i, u16 word)
{
	return ks0108_write(panel, i, word) && ks0108_wait_ready(panel, i);
}

static int ks0108_read_and_wait(struct ks0108_panel *panel, unsigned int i)
{
	int byte = ks0108_bus_read(&panel->bus, i, true, 0xff, panel->chips[i].ready);

	ks0108_mark_busy(panel, i);
	return ks0108_wait_ready(panel, i) ? byte : -EIO;
}

/*
 * A chip that is leaving reset can report a good status and still ignore
 * writes. Only its RAM can show that it listens without showing that RAM.
 */
static bool ks0108_test_chip(struct ks0108_panel *panel, unsigned int i)
{
	static const u16 words[] = {
		KS0108_DISPLAY_OFF, KS0108_SET_PAGE, KS0108_SET_COLUMN,
		KS0108_DATA | 0xa5, KS0108_DATA | 0x5a, KS0108_SET_COLUMN,
	};
	unsigned int n;

	ks0108_bus_precharge(&panel->bus);
	if (!ks0108_status_ok(panel, i, ks0108_poll(panel, i, 0xff)))
		return false;

	for (n = 0; n < ARRAY_SIZE(words); n++)
		if (!ks0108_write_and_wait(panel, i, words[n]))
			return false;

	/* The first read only loads the output register. */
	if (ks0108_read_and_wait(panel, i) < 0)
		return false;
	if (ks0108_read_and_wait(panel, i) != 0xa5 || ks0108_read_and_wait(panel, i) != 0x5a)
		return ks0108_lose(panel, i, "RAM does not read back");

	return true;
}

/* Test these lost chips, and return those that are back. */
static unsigned long ks0108_revive(struct ks0108_panel *panel, unsigned long chips)
{
	unsigned int i;

	for_each_set_bit(i, &chips, panel->nr_chips) {
		if (ks0108_test_chip(panel, i))
			ks0108_plan_forget(&panel->chips[i].plan);
		else
			__clear_bit(i, &chips);
	}
	panel->lost &= ~chips;

	return chips;
}

/* One line when the panel goes and one when it is whole again, however many tries. */
static void ks0108_report(struct ks0108_panel *panel)
{
	int first = ffs(panel->lost);

	if (panel->lost && !panel->down)
		dev_warn_ratelimited(panel->dev, "chip %d is not answering (%s); still trying\n",
				     first, panel->chips[first - 1].fault);
	else if (!panel->lost && panel->down)
		dev_info_ratelimited(panel->dev, "panel is answering again\n");

	WRITE_ONCE(panel->down, panel->lost);
}

/* The lost chips to test now. Those that failed before wait for ever longer. */
static unsigned long ks0108_due_for_retry(struct ks0108_panel *panel)
{
	if (panel->down && time_before(jiffies, panel->retry_at))
		return 0;

	panel->retry_ms = panel->down ? min(2 * panel->retry_ms, KS0108_RETRY_MAX_MS) :
					KS0108_RETRY_MIN_MS;
	panel->retry_at = jiffies + msecs_to_jiffies(panel->retry_ms);

	return panel->down;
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
		ks0108_burst(panel);
		return 0;
	}

	mended = ks0108_revive(panel, ks0108_due_for_retry(panel));
	was_lost = panel->lost;
	ks0108_send(panel);

	/* Most resets are over by the time they are noticed. */
	if (panel->lost != was_lost) {
		mended |= ks0108_revive(panel, panel->lost & ~was_lost);
		ks0108_send(panel);
	}

	panel->recoveries += hweight_long(mended & ~panel->lost);
	ks0108_report(panel);
	/* R/W must not rest high: the panel would hold the lines at 5 V at any glitch on E. */
	ks0108_bus_precharge(&panel->bus);

	return panel->lost ? -EIO : 0;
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

/* Plan to send the registers and one more page again, unchanged, so nothing flickers. */
void ks0108_panel_refresh(struct ks0108_panel *panel)
{
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++) {
		struct ks0108_plan *plan = &panel->chips[i].plan;

		ks0108_plan_distrust(plan, BIT(panel->refresh_page));
		/* Where the status can be read, this would hide a reset from the check. */
		if (!panel->readable)
			plan->on = KS0108_UNKNOWN;
	}
	panel->refresh_page = (panel->refresh_page + 1) % KS0108_PAGES;
}

static void ks0108_outwait(struct ks0108_panel *panel)
{
	fsleep(max_t(u32, panel->busy_ns, KS0108_SLOWEST_BUSY_NS) / NSEC_PER_USEC + 1);
}

/* Returns the status, or -EIO if that is no chip's. */
static int ks0108_sound_out(struct ks0108_panel *panel, unsigned int i)
{
	int status;

	ks0108_outwait(panel);
	ks0108_bus_precharge(&panel->bus);
	status = ks0108_bus_read(&panel->bus, i, false, 0xff, 0);
	/* With R/W grounded, that was a write. */
	ks0108_outwait(panel);

	return status < 0 || status & KS0108_STATUS_ZEROS ? -EIO : status;
}

/* An undriven bus reads all ones or, once a pull has drained it, all zeros. "Off" is neither. */
static bool ks0108_any_answer(struct ks0108_panel *panel)
{
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++) {
		int status = ks0108_sound_out(panel, i);

		if (status >= 0 && !(status & KS0108_STATUS_OFF)) {
			ks0108_write(panel, i, KS0108_DISPLAY_OFF);
			status = ks0108_sound_out(panel, i);
		}
		if (status >= 0 && status & KS0108_STATUS_OFF)
			return true;
	}

	return false;
}

/* Find out, once, whether a bus that has an R/W line can really be read. */
void ks0108_panel_detect(struct ks0108_panel *panel)
{
	unsigned int ms;

	for (ms = 0; panel->readable && !ks0108_any_answer(panel); ms += KS0108_START_STEP_MS) {
		if (ms >= KS0108_START_MS) {
			dev_warn(panel->dev,
				 "no answer to a status read, going on write-only. Is R/W tied to ground (then drop rw-gpios), the panel unpowered, a data line loose or the cs-gpios polarity wrong?\n");
			panel->readable = false;
		}
		msleep(KS0108_START_STEP_MS);
	}

	if (!panel->readable && !panel->busy_ns)
		panel->busy_ns = KS0108_DEFAULT_BUSY_NS;
}

/* Wait for chips that were just powered or reset. Their displays are then off. */
void ks0108_panel_start(struct ks0108_panel *panel)
{
	unsigned int ms, i;

	if (!panel->readable) {
		msleep(KS0108_START_MS);
		for (i = 0; i < panel->nr_chips; i++) {
			ks0108_write(panel, i, KS0108_DISPLAY_OFF);
			ks0108_plan_forget(&panel->chips[i].plan);
		}
		return;
	}

	panel->lost = ks0108_all_chips(panel);
	for (ms = 0; ms <= KS0108_START_MS; ms += KS0108_START_STEP_MS) {
		ks0108_revive(panel, panel->lost);
		if (!panel->lost)
			break;
		msleep(KS0108_START_STEP_MS);
	}
}

void ks0108_panel_stop(struct ks0108_panel *panel)
{
	ks0108_panel_set_on(panel, false);
	ks0108_burst(panel);
	/* Let the last write finish before the supply goes. */
	ks0108_outwait(panel);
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
	panel->busy_ns = max_t(u32, panel->busy_ns, KS0108_SLOWEST_BUSY_NS);
	for (i = 0; i < panel->nr_chips; i++) {
		ks0108_mark_busy(panel, i);
		ks0108_plan_forget(&panel->chips[i].plan);
	}

	return true;
}
