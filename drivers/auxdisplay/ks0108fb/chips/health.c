// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether the chips are there, and bringing them back.
 *
 * Every fault has the same cure. The chip is marked lost and left out, and
 * once it passes a test again it is repainted from nothing.
 */
#include <linux/dev_printk.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "panel.h"

#define KS0108_ANSWERS		3
#define KS0108_ERASE_TRIES	3

#define KS0108_RETRY_MIN_MS	50U
#define KS0108_RETRY_MAX_MS	1000U

/* Returns the status, or -EIO if that is no chip's. */
static int ks0108_health_sound_out(struct ks0108_panel *panel, unsigned int i)
{
	int status;

	ks0108_chip_outwait(panel);
	ks0108_bus_precharge(&panel->bus);
	status = ks0108_bus_read(&panel->bus, i, false, 0xff, 0);
	/* With R/W grounded, that was a write. */
	ks0108_chip_outwait(panel);

	return status < 0 || status & KS0108_STATUS_ZEROS ? -EIO : status;
}

/* An undriven bus reads all ones or, once a pull has drained it, all zeros. "Off" is neither. */
bool ks0108_health_any_answer(struct ks0108_panel *panel)
{
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++) {
		int status = ks0108_health_sound_out(panel, i);

		if (status >= 0 && !(status & KS0108_STATUS_OFF)) {
			ks0108_chip_write(panel, i, KS0108_DISPLAY_OFF);
			status = ks0108_health_sound_out(panel, i);
		}
		if (status >= 0 && status & KS0108_STATUS_OFF)
			return true;
	}

	return false;
}

/*
 * Write "display on" to a chip that has not answered so far, unless it does now.
 * Up to this very strobe, one that got its power late has its display off.
 */
void ks0108_health_listen(struct ks0108_panel *panel, unsigned int i, u16 word)
{
	int n, ret = 1;

	/* Floating lines may happen to look like an answer, but not again and again. */
	for (n = 0; ret == 1 && n < KS0108_ANSWERS; n++)
		ret = ks0108_bus_write_unless_off(&panel->bus, i, word,
						  ks0108_chip_ready_at(panel, i));

	panel->chips[i].strobed = panel->bus.fell;
	if (!ret)
		return;

	panel->listening = false;
	if (ret < 0) {
		ks0108_chip_write(panel, i, word);
		return;
	}

	dev_info(panel->dev, "the panel answers now, and is no longer write-only\n");
	WRITE_ONCE(panel->readable, true);
	panel->lost = ks0108_all_chips(panel);
}

/**
 * ks0108_health_check() - read whole statuses
 * @panel: the panel
 * @precharge: take the time to tell a silent chip from an echo of its neighbour
 *
 * A reset leaves one trace: the display is off.
 */
void ks0108_health_check(struct ks0108_panel *panel, bool precharge)
{
	unsigned long chips = ks0108_live_chips(panel), groups[2] = { };
	unsigned int n, i;

	/* Those that are ready go first, while the others finish. */
	for_each_set_bit(i, &chips, panel->nr_chips)
		groups[ks0108_chip_ready_at(panel, i) > panel->bus.fell] |= BIT(i);

	for (n = 0; n < ARRAY_SIZE(groups); n++) {
		for_each_set_bit(i, &groups[n], panel->nr_chips) {
			int status;

			if (precharge)
				ks0108_bus_precharge(&panel->bus);
			status = ks0108_chip_status(panel, i, 0xff);
			if (status >= 0 && !(status & KS0108_STATUS_OFF) != panel->on)
				ks0108_chip_lose(panel, i, "display does not switch");
		}
	}
}

static bool ks0108_health_write(struct ks0108_panel *panel, unsigned int i, u16 word)
{
	return ks0108_chip_wait(panel, i) && ks0108_chip_write(panel, i, word);
}

static int ks0108_health_read(struct ks0108_panel *panel, unsigned int i)
{
	return ks0108_chip_wait(panel, i) ? ks0108_chip_read(panel, i, 0xff) : -EIO;
}

/* Twice, since no proof follows that could find a byte that has gone astray. */
static bool ks0108_health_address(struct ks0108_panel *panel, unsigned int i, u8 page, u8 x)
{
	unsigned int n;

	for (n = 0; n < 2; n++)
		if (!ks0108_health_write(panel, i, KS0108_SET_PAGE | page) ||
		    !ks0108_health_write(panel, i, KS0108_SET_COLUMN | x))
			return false;

	return true;
}

/* This and the next return the byte that is there, or an error if the chip was given up. */
static int ks0108_health_peek(struct ks0108_panel *panel, unsigned int i, u8 page, u8 x)
{
	if (!ks0108_health_address(panel, i, page, x) || ks0108_health_read(panel, i) < 0)
		return -EIO;

	return ks0108_health_read(panel, i);
}

static int ks0108_health_echo(struct ks0108_panel *panel, unsigned int i, u8 page, u8 x, u8 byte)
{
	if (!ks0108_health_address(panel, i, page, x) ||
	    !ks0108_health_write(panel, i, KS0108_DATA | byte))
		return -EIO;

	return ks0108_health_peek(panel, i, page, x);
}

/*
 * With pull-downs, an unplugged chip's status is that of a healthy one. Have it
 * show a 1: of its picture, or in an empty one a dot that lasts some microseconds.
 */
void ks0108_health_ping(struct ks0108_panel *panel, unsigned int i)
{
	struct ks0108_plan *plan = &panel->chips[i].plan;
	u8 page, x, byte = ks0108_plan_any_byte(plan, &page, &x);
	int echo = byte ? ks0108_health_peek(panel, i, page, x) : 0;
	unsigned int n;

	plan->page = KS0108_UNKNOWN;
	plan->column = KS0108_UNKNOWN;

	echo = echo ?: ks0108_health_echo(panel, i, page, x, byte ?: 1);
	if (!echo)
		ks0108_chip_lose(panel, i, "no valid status");

	for (n = 0; !byte && echo > 0 && n < KS0108_ERASE_TRIES; n++)
		echo = ks0108_health_echo(panel, i, page, x, 0);
}

/*
 * A chip that is leaving reset can report a good status and still ignore
 * writes. Only its RAM can show that it listens without showing that RAM.
 */
static bool ks0108_health_test(struct ks0108_panel *panel, unsigned int i)
{
	static const u8 bytes[] = { 0xa5, 0x5a };
	unsigned int n;

	ks0108_bus_precharge(&panel->bus);
	if (ks0108_chip_status(panel, i, 0xff) < 0 ||
	    !ks0108_health_write(panel, i, KS0108_DISPLAY_OFF) || !ks0108_chip_wait(panel, i))
		return false;

	/* Lines that nothing drives may be pulled low, but then they do not say "off". */
	if (!ks0108_chip_status(panel, i, 0xff))
		return ks0108_chip_lose(panel, i, "no valid status");

	for (n = 0; n < ARRAY_SIZE(bytes); n++) {
		int echo = ks0108_health_echo(panel, i, 0, 0, bytes[n]);

		if (echo != bytes[n])
			return echo >= 0 && ks0108_chip_lose(panel, i, "RAM does not read back");
	}

	return true;
}

/* Test these lost chips, and return those that are back. */
unsigned long ks0108_health_revive(struct ks0108_panel *panel, unsigned long chips)
{
	unsigned int i;

	for_each_set_bit(i, &chips, panel->nr_chips) {
		if (ks0108_health_test(panel, i))
			ks0108_plan_forget(&panel->chips[i].plan);
		else
			__clear_bit(i, &chips);
	}
	panel->lost &= ~chips;

	/* It may be another panel now. */
	if (chips)
		ks0108_pace_forget(panel);

	return chips;
}

/* The lost chips to test now. Those that failed before wait for ever longer. */
unsigned long ks0108_health_due(struct ks0108_panel *panel)
{
	if (panel->down && time_before(jiffies, panel->retry_at))
		return 0;

	panel->retry_ms = panel->down ? min(2 * panel->retry_ms, KS0108_RETRY_MAX_MS) :
					KS0108_RETRY_MIN_MS;
	panel->retry_at = jiffies + msecs_to_jiffies(panel->retry_ms);

	return panel->down;
}

/* One line when the panel goes and one when it is whole again, however many tries. */
void ks0108_health_report(struct ks0108_panel *panel)
{
	int first = ffs(panel->lost);

	if (panel->lost && !panel->down)
		dev_warn_ratelimited(panel->dev, "chip %d is not answering (%s); still trying\n",
				     first, panel->chips[first - 1].fault);
	else if (!panel->lost && panel->down)
		dev_info_ratelimited(panel->dev, "panel is answering again\n");

	WRITE_ONCE(panel->down, panel->lost);
}
