// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carrying out the chips' plans, in rounds of one strobe a chip: one chip's busy
 * time is the others' turn, and one turn of the bus serves them all.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>

#include "acts.h"

/**
 * struct ks0108_burst - a run of strobes
 * @chips: all of the panel's
 * @which: those that take part; a fault ends that
 * @seen: for each chip, the worst so far
 * @next: takes the next step off a plan
 * @steps: each chip's next step
 */
struct ks0108_burst {
	struct ks0108_chip *chips;
	unsigned long which;
	enum ks0108_sight *seen;
	int (*next)(struct ks0108_plan *plan);
	int steps[KS0108_MAX_CHIPS];
};

/* Returns false if there is nothing to do. */
static bool ks0108_burst_begin(struct ks0108_burst *burst)
{
	bool any = false;
	unsigned int i;

	for_each_set_bit(i, &burst->which, KS0108_MAX_CHIPS) {
		burst->steps[i] = burst->next(&burst->chips[i].plan);
		any |= burst->steps[i] != KS0108_PLAN_DONE;
	}

	return any;
}

/* Returns true if the chip still takes part. */
static bool ks0108_burst_note(struct ks0108_burst *burst, unsigned int i, enum ks0108_sight seen)
{
	burst->seen[i] = max(burst->seen[i], seen);
	if (seen > KS0108_SLOW)
		__clear_bit(i, &burst->which);

	return seen <= KS0108_SLOW;
}

static bool ks0108_burst_has(const struct ks0108_burst *burst, unsigned int i, bool read)
{
	return burst->which & BIT(i) && burst->steps[i] != KS0108_PLAN_DONE &&
	       !!(burst->steps[i] & KS0108_PLAN_READ) == read;
}

static void ks0108_burst_step(struct ks0108_burst *burst, unsigned int i)
{
	struct ks0108_chip *chip = &burst->chips[i];
	int byte = ks0108_chip_strobe(chip, burst->steps[i], ks0108_chip_ready_at(chip));

	if (byte < 0)
		ks0108_burst_note(burst, i, KS0108_GPIO_ERROR);
	else if (burst->steps[i] == KS0108_PLAN_COMPARE && !ks0108_plan_compare(&chip->plan, byte))
		ks0108_burst_note(burst, i, KS0108_WRONG_BYTE);

	burst->steps[i] = burst->next(&chip->plan);
}

/* A "display on" that came too soon would pass for a reset, so it never goes by the pace. */
static bool ks0108_burst_poll(struct ks0108_burst *burst, unsigned int i)
{
	struct ks0108_chip *chip = &burst->chips[i];

	if (chip->trust.state == KS0108_BLIND ||
	    (chip->trust.state == KS0108_PACED && burst->steps[i] != KS0108_DISPLAY_ON))
		return false;

	return ks0108_burst_note(burst, i, ks0108_chip_wait(chip));
}

/* Take steps of one direction until no chip has one. Returns false if none had. */
static bool ks0108_burst_rounds(struct ks0108_burst *burst, bool read)
{
	unsigned int turns[KS0108_MAX_CHIPS] = { 0, 1, 2, 3 }, count = KS0108_MAX_CHIPS, n, i;
	struct ks0108_bus *bus = burst->chips->bus;
	bool any = false;

	for (;;) {
		unsigned int polled = 0;

		for (n = 0, i = 0; i < count; i++) {
			if (!ks0108_burst_has(burst, turns[i], read))
				continue;
			if (ks0108_burst_poll(burst, turns[i]))
				polled = n;
			if (burst->which & BIT(turns[i]))
				turns[n++] = turns[i];
		}
		count = n;
		if (!count)
			return any;

		/* The chip that was polled last is still selected. */
		swap(turns[0], turns[polled]);
		for (i = 0; i < count; i++) {
			ks0108_bus_expect(bus, ks0108_bus_select(bus, turns[i]) ^
					  ks0108_bus_select(bus, turns[i + 1 < count ? i + 1 : 0]));
			ks0108_burst_step(burst, turns[i]);
		}

		any = true;
		ks0108_bus_yield(bus);
	}
}

static void ks0108_burst_send(struct ks0108_chip *chips, unsigned long which,
			      enum ks0108_sight *seen)
{
	struct ks0108_burst burst = { chips, which, seen, ks0108_plan_next };

	if (ks0108_burst_begin(&burst))
		ks0108_burst_rounds(&burst, false);
}

/* Send all the writes that are planned. Where a turn costs more than a wait, chip by chip. */
void ks0108_burst_write(struct ks0108_chip *chips, unsigned long which, enum ks0108_sight *seen)
{
	unsigned int i;

	for_each_set_bit(i, &which, KS0108_MAX_CHIPS)
		if (chips[i].trust.state != KS0108_POLLED &&
		    ks0108_bus_is_slower(chips->bus, chips[i].trust.pace_ns)) {
			ks0108_burst_send(chips, BIT(i), seen);
			__clear_bit(i, &which);
		}
	ks0108_burst_send(chips, which, seen);
}

/* @precharge takes the time to tell a silent chip from an echo of its neighbour. */
static void ks0108_burst_check(struct ks0108_burst *burst, bool precharge)
{
	unsigned long groups[2] = { };
	unsigned int n, i;

	/* Those that are ready go first, while the others finish. */
	for_each_set_bit(i, &burst->which, KS0108_MAX_CHIPS)
		groups[ks0108_chip_ready_at(&burst->chips[i]) > burst->chips->bus->fell] |= BIT(i);

	for (n = 0; n < ARRAY_SIZE(groups); n++) {
		for_each_set_bit(i, &groups[n], KS0108_MAX_CHIPS) {
			struct ks0108_chip *chip = &burst->chips[i];
			u8 status = 0xff;

			if (precharge)
				ks0108_bus_precharge(chip->bus);
			if (!ks0108_burst_note(burst, i, ks0108_chip_poll(chip, &status)))
				continue;
			/* A reset leaves one trace: the display is off. */
			if ((!status ^ chip->trust.inverted) != chip->plan.want_on)
				ks0108_burst_note(burst, i, KS0108_NO_SWITCH);
		}
	}
}

/* Check the statuses, and read back what the plans ask for. Wrong bytes are planned again. */
void ks0108_burst_read(struct ks0108_chip *chips, unsigned long which, enum ks0108_sight *seen)
{
	struct ks0108_burst burst = { chips, which, seen, ks0108_plan_next_read };
	bool any = ks0108_burst_begin(&burst);
	unsigned int i;

	/* The check goes where the bus has to turn anyway. */
	ks0108_burst_rounds(&burst, false);
	ks0108_burst_check(&burst, !any);

	/*
	 * A chip that has slowed would garble the reads as well, and might pass by
	 * luck. But this first read follows a ready status, so it is surely taken,
	 * and the chip must be ready again when the pace says so.
	 */
	for_each_set_bit(i, &which, KS0108_MAX_CHIPS) {
		if (ks0108_burst_has(&burst, i, true)) {
			ks0108_burst_step(&burst, i);
			ks0108_burst_note(&burst, i, ks0108_chip_wait(&chips[i]));
		}
	}

	do
		ks0108_burst_rounds(&burst, true);
	while (ks0108_burst_rounds(&burst, false));
}
