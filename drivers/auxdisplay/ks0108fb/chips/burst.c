// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carrying out the chips' plans, in rounds of one strobe a chip: one chip's busy
 * time is the others' turn, and one turn of the bus serves them all.
 */
#include <linux/minmax.h>

#include "panel.h"

/**
 * struct ks0108_burst - a run of strobes
 * @next: takes the next step off a plan
 * @steps: each chip's next step
 * @wrong: chips that have given a byte that their plan did not expect
 */
struct ks0108_burst {
	int (*next)(struct ks0108_plan *plan);
	int steps[KS0108_MAX_CHIPS];
	unsigned long wrong;
};

/* Returns false if there is nothing to do. */
static bool ks0108_burst_begin(struct ks0108_panel *panel, struct ks0108_burst *burst)
{
	bool any = false;
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++) {
		burst->steps[i] = panel->lost & BIT(i) ? KS0108_PLAN_DONE :
							 burst->next(&panel->chips[i].plan);
		any |= burst->steps[i] != KS0108_PLAN_DONE;
	}

	return any;
}

static bool ks0108_burst_has(const struct ks0108_panel *panel, const struct ks0108_burst *burst,
			     unsigned int i, bool read)
{
	return burst->steps[i] != KS0108_PLAN_DONE && !(panel->lost & BIT(i)) &&
	       !!(burst->steps[i] & KS0108_PLAN_READ) == read;
}

static void ks0108_burst_step(struct ks0108_panel *panel, struct ks0108_burst *burst,
			      unsigned int i)
{
	struct ks0108_plan *plan = &panel->chips[i].plan;
	int step = burst->steps[i];

	if (step == KS0108_PLAN_COMPARE) {
		if (!ks0108_plan_compare(plan, ks0108_chip_read(panel, i, 0xff)))
			burst->wrong |= BIT(i);
	} else if (step == KS0108_PLAN_READ) {
		ks0108_chip_read(panel, i, 0);
	} else if (unlikely(panel->listening) && step == KS0108_DISPLAY_ON) {
		ks0108_health_listen(panel, i, step);
	} else {
		ks0108_chip_write(panel, i, step);
	}

	burst->steps[i] = burst->next(plan);
}

/* Take steps of one direction until no chip has one. Returns false if none had. */
static bool ks0108_burst_rounds(struct ks0108_panel *panel, struct ks0108_burst *burst, bool read)
{
	unsigned int turns[KS0108_MAX_CHIPS], count = panel->nr_chips, n, i;
	bool poll = !panel->pace.ns, any = false;

	for (i = 0; i < count; i++)
		turns[i] = i;

	for (;;) {
		for (n = 0, i = 0; i < count; i++)
			if (ks0108_burst_has(panel, burst, turns[i], read) &&
			    (!poll || ks0108_chip_wait(panel, turns[i])))
				turns[n++] = turns[i];
		count = n;
		if (!count)
			return any;

		/* The chip that was polled last is still selected. */
		if (poll)
			swap(turns[0], turns[count - 1]);

		for (i = 0; i < count && !(panel->lost & BIT(turns[i])); i++) {
			ks0108_bus_expect(&panel->bus, turns[i + 1 < count ? i + 1 : 0]);
			ks0108_burst_step(panel, burst, turns[i]);
		}

		any = true;
		ks0108_chip_yield(panel);
	}
}

/* Send all the writes that are planned. */
void ks0108_burst_write(struct ks0108_panel *panel)
{
	struct ks0108_burst burst = { .next = ks0108_plan_next };

	if (ks0108_burst_begin(panel, &burst))
		ks0108_burst_rounds(panel, &burst, false);
}

/**
 * ks0108_burst_read() - check the chips' statuses, and read back what their plans ask for
 * @panel: the panel
 *
 * Bytes that are wrong are planned to be written again.
 *
 * Return: the live chips that are in doubt, for a wrong byte or for being slow.
 */
unsigned long ks0108_burst_read(struct ks0108_panel *panel)
{
	struct ks0108_burst burst = { .next = ks0108_plan_next_read };
	bool any = ks0108_burst_begin(panel, &burst);
	unsigned int i;

	/* The check goes where the bus has to turn anyway. */
	ks0108_burst_rounds(panel, &burst, false);
	ks0108_health_check(panel, !any);

	/*
	 * A chip that has slowed would garble the reads as well, and might pass by
	 * luck. But this first read follows a ready status, so it is surely taken,
	 * and the chip must be ready again when the pace says so.
	 */
	for (i = 0; i < panel->nr_chips; i++) {
		if (ks0108_burst_has(panel, &burst, i, true)) {
			ks0108_burst_step(panel, &burst, i);
			ks0108_chip_wait(panel, i);
		}
	}

	do
		ks0108_burst_rounds(panel, &burst, true);
	while (ks0108_burst_rounds(panel, &burst, false));

	return (burst.wrong | panel->slow) & ~panel->lost;
}
