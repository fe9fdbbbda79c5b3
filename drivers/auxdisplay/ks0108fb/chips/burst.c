// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carrying out the plans of several chips at once.
 *
 * A burst goes in rounds of one strobe for each chip. So one chip's busy time is used for the
 * others, and where chips are polled, the bus is turned around once for all of them.
 */
#include "io.h"

/**
 * struct ks0108_burst - a run of strobes
 * @chips: all of the panel's
 * @which: a mask of those that still take part
 * @faults: for each chip, what has gone wrong
 * @next: takes the next step off a plan
 * @steps: each chip's next step, which its plan already counts as done
 */
struct ks0108_burst {
	struct ks0108_chip *chips;
	unsigned long which;
	enum ks0108_fault *faults;
	int (*next)(struct ks0108_plan *plan);
	int steps[KS0108_MAX_CHIPS];
};

/* Fetch each chip's first step. Returns false if none has one. */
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

/*
 * If @fault is one, take chip @i out of the burst, and return true. Its plan is then ahead of
 * what it was really sent, so all of its RAM is to be written and read again.
 */
static bool ks0108_burst_drop(struct ks0108_burst *burst, unsigned int i, enum ks0108_fault fault)
{
	if (!fault)
		return false;

	burst->faults[i] = fault;
	__clear_bit(i, &burst->which);
	ks0108_plan_rewrite(&burst->chips[i].plan, KS0108_ALL_PAGES);
	ks0108_plan_verify(&burst->chips[i].plan, KS0108_ALL_PAGES);

	return true;
}

/* Whether chip @i has a next step, and that is a read if @read, or else a write. */
static bool ks0108_burst_has_step(const struct ks0108_burst *burst, unsigned int i, bool read)
{
	return burst->which & BIT(i) && burst->steps[i] != KS0108_PLAN_DONE &&
	       !!(burst->steps[i] & KS0108_PLAN_READ) == read;
}

/* A wrong byte does not end a chip's part in the burst, so that all wrong bytes are found. */
static void ks0108_burst_step(struct ks0108_burst *burst, unsigned int i)
{
	struct ks0108_chip *chip = &burst->chips[i];
	int byte = ks0108_chip_strobe(chip, burst->steps[i], ks0108_chip_ready_at(chip));

	if (ks0108_burst_drop(burst, i, byte < 0 ? KS0108_FAULT_GPIO : KS0108_FAULT_NONE))
		return;
	if (burst->steps[i] == KS0108_PLAN_COMPARE && !ks0108_plan_compare(&chip->plan, byte))
		burst->faults[i] = KS0108_FAULT_WRONG_BYTE;

	burst->steps[i] = burst->next(&chip->plan);
}

/* Wait for chip @i's busy flag, if its next step needs that. Returns false after a fault. */
static bool ks0108_burst_poll(struct ks0108_burst *burst, unsigned int i)
{
	struct ks0108_chip *chip = &burst->chips[i];
	/* Every checked chip is polled before "display on", whose loss would look like a reset. */
	bool poll = ks0108_chip_mode(chip)->polled ||
		    (burst->steps[i] == KS0108_DISPLAY_ON && !ks0108_chip_is_blind(chip));

	return !poll || !ks0108_burst_drop(burst, i, ks0108_chip_check_ready(chip, true));
}

/* Do reads if @read, or else writes, until no chip has one next. Returns false if none had. */
static bool ks0108_burst_rounds(struct ks0108_burst *burst, bool read)
{
	unsigned long ready, left;
	bool any;

	for (any = false; ; any = true) {
		for (ready = 0, left = burst->which; left; left &= left - 1)
			if (ks0108_burst_has_step(burst, __ffs(left), read) &&
			    ks0108_burst_poll(burst, __ffs(left)))
				ready |= BIT(__ffs(left));
		if (!ready)
			return any;

		for (; ready; ready &= ready - 1)
			ks0108_burst_step(burst, __ffs(ready));
		ks0108_bus_yield(burst->chips->bus);
	}
}

static void ks0108_burst_write_together(struct ks0108_chip *chips, unsigned long which,
					enum ks0108_fault *faults)
{
	struct ks0108_burst burst = { chips, which, faults, ks0108_plan_next };

	ks0108_burst_begin(&burst);
	ks0108_burst_rounds(&burst, false);
}

/* Do all the writes that the plans of these chips have. */
void ks0108_burst_write(struct ks0108_chip *chips, unsigned long which, enum ks0108_fault *faults)
{
	unsigned int i;

	/* Where selecting another chip takes longer than waiting for this one, it goes alone. */
	for_each_set_bit(i, &which, KS0108_MAX_CHIPS)
		if (!ks0108_chip_mode(&chips[i])->polled &&
		    ks0108_bus_is_slower(chips->bus, chips[i].pace_ns)) {
			ks0108_burst_write_together(chips, BIT(i), faults);
			__clear_bit(i, &which);
		}
	ks0108_burst_write_together(chips, which, faults);
}

/* Read a chip's whole status. This is how a reset is noticed: it switches the display off. */
static enum ks0108_fault ks0108_burst_check_status(struct ks0108_chip *chip)
{
	u8 status = 0xff;
	enum ks0108_fault fault = ks0108_chip_poll(chip, &status, ks0108_chip_mode(chip)->polled);
	bool on = !(status & KS0108_STATUS_OFF) != chip->inverted;

	return fault ?: on == chip->plan.want_on ? KS0108_FAULT_NONE : KS0108_FAULT_NO_SWITCH;
}

/* Check the status of each of these chips, and do the reads that its plan has. */
void ks0108_burst_read(struct ks0108_chip *chips, unsigned long which, enum ks0108_fault *faults)
{
	struct ks0108_burst burst = { chips, which, faults, ks0108_plan_next_read };
	bool has_reads = ks0108_burst_begin(&burst);
	unsigned int i;

	/* The address of the first read is written first, so that the bus turns only once. */
	ks0108_burst_rounds(&burst, false);

	for_each_set_bit(i, &burst.which, KS0108_MAX_CHIPS) {
		/*
		 * If no chip drives the lines, they may still hold the status of the chip before.
		 * Unless some chip has data to read, put an invalid status on them first.
		 */
		if (!has_reads)
			ks0108_bus_precharge(chips->bus);
		ks0108_burst_drop(&burst, i, ks0108_burst_check_status(&chips[i]));
	}

	/*
	 * A chip that has become slower than its pace would garble the reads too, and they might
	 * look right by luck. So test the pace once. This first read follows a ready status, so
	 * the chip surely takes it, and must be ready again when the pace has passed.
	 */
	for_each_set_bit(i, &which, KS0108_MAX_CHIPS) {
		bool polled = ks0108_chip_mode(&chips[i])->polled;

		if (ks0108_burst_has_step(&burst, i, true)) {
			ks0108_burst_step(&burst, i);
			ks0108_burst_drop(&burst, i, ks0108_chip_check_ready(&chips[i], polled));
		}
	}

	do
		ks0108_burst_rounds(&burst, true);
	while (ks0108_burst_rounds(&burst, false));
}
