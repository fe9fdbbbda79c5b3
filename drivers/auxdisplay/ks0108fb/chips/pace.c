// SPDX-License-Identifier: GPL-2.0-only
/*
 * Learning how long the chips stay busy.
 *
 * Only a status that says "busy" is evidence. An interrupt can make a chip look
 * ready at any time, but it cannot make it look busy later than it was.
 *
 * A data read is what makes the chip busy here: after a write, some hosts take
 * longer to turn the bus around than the chip takes to finish.
 */
#include <linux/dev_printk.h>
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "panel.h"

/* A busy time that varies shows its top sixteenth in this many samples, but for 1 in 300000. */
#define KS0108_PACE_SAMPLES	128
#define KS0108_PACE_MARGIN	16
/* The first few poll from the start, to find the mean. The rest try a step beyond the longest. */
#define KS0108_PACE_POLLED	16
#define KS0108_PACE_STEP	64
/* A chip counts as quicker if that many samples all end this fraction sooner. */
#define KS0108_PACE_QUICKER	8

/**
 * struct ks0108_survey - times from the end of a strobe to a status read, in ns
 * @busy: the longest after which a chip was busy
 * @ready: the shortest after which one was ready
 * @last: after which it was ready in the latest sample
 */
struct ks0108_survey {
	u32 busy;
	u32 ready;
	u32 last;
};

/* Make the chip busy, and poll it from @delay on. Returns false if it is lost. */
static bool ks0108_pace_sample(struct ks0108_panel *panel, unsigned int i, u32 delay,
			       struct ks0108_survey *survey)
{
	struct ks0108_chip *chip = &panel->chips[i];
	int step, status;
	u32 busy = 0;

	ks0108_chip_yield(panel);
	while ((step = ks0108_plan_any_read(&chip->plan)) != KS0108_PLAN_READ)
		if (!ks0108_chip_wait(panel, i) || !ks0108_chip_write(panel, i, step))
			return false;
	if (!ks0108_chip_wait(panel, i) || ks0108_chip_read(panel, i, 0) < 0)
		return false;

	do {
		status = ks0108_bus_read(&panel->bus, i, false, KS0108_STATUS_BUSY,
					 chip->strobed + delay);
		survey->last = min_t(u64, panel->bus.raising - chip->strobed, KS0108_TIMEOUT_NS);
		if (status > 0)
			busy = survey->last;
	} while (status > 0 && busy < KS0108_TIMEOUT_NS);

	/* Let the usual poll say what is wrong. */
	if (status)
		return ks0108_chip_status(panel, i, 0xff) >= 0;

	chip->strobed = 0;
	survey->busy = max(survey->busy, busy);
	survey->ready = min(survey->ready, survey->last);

	return true;
}

/* Returns the mean time until the chip is ready. */
static u32 ks0108_pace_survey(struct ks0108_panel *panel, unsigned int i,
			      struct ks0108_survey *survey)
{
	u32 sum = 0, delay = 0;
	unsigned int n;

	for (n = 0; n < KS0108_PACE_SAMPLES; n++) {
		if (!ks0108_pace_sample(panel, i, delay, survey))
			break;

		if (n < KS0108_PACE_POLLED) {
			sum += survey->last;
			continue;
		}

		/* On so slow a bus, no chip will ever be seen busy. */
		if (!survey->busy && survey->ready > KS0108_SLOWEST_BUSY_NS)
			break;
		delay = survey->busy + survey->busy / KS0108_PACE_STEP + 1;
	}

	return sum / KS0108_PACE_POLLED;
}

/* Go by the device tree's busy time, or by one that suits any chip; but at least by @least. */
void ks0108_pace_blind(struct ks0108_panel *panel, u32 least)
{
	u32 ns = max_t(u32, panel->busy_ns ?: KS0108_DEFAULT_BUSY_NS, least);

	WRITE_ONCE(panel->pace.ns, ns + panel->bus.tick);
}

/* Poll until it is learned again. */
void ks0108_pace_forget(struct ks0108_panel *panel)
{
	WRITE_ONCE(panel->pace.ns, 0);
	panel->pace.learned = false;
	panel->slow = 0;
}

static u32 ks0108_pace_choose(struct ks0108_panel *panel, const struct ks0108_survey *survey,
			      u32 mean)
{
	const struct ks0108_bus *bus = &panel->bus;
	/* A polled round turns the bus twice, and has a further strobe for each chip. */
	u32 polled = mean + 2 * bus->turning_ns + 2 * panel->nr_chips * bus->ns.cycle;
	u32 ns = survey->busy + survey->busy / KS0108_PACE_MARGIN;

	if (panel->busy_ns >= max(survey->busy, 1U) + bus->lag)
		return panel->busy_ns + bus->tick;

	/* Nothing is known of the time before the first read that the host can make. */
	ns = max(ns, min_t(u32, survey->ready, KS0108_SLOWEST_BUSY_NS)) + bus->tick + bus->lag;
	if (!panel->busy_ns)
		return ns < polled ? ns : 0;

	/* The pace starts a little after the chip does, so round the advice up. */
	if (!panel->pace.warned)
		dev_warn(panel->dev, "samsung,busy-time-ns is too short: %u, but a chip needs about %u\n",
			 panel->busy_ns, roundup(ns, (u32)NSEC_PER_USEC));
	panel->pace.warned = true;

	return ns;
}

void ks0108_pace_learn(struct ks0108_panel *panel)
{
	unsigned long chips = ks0108_live_chips(panel);
	struct ks0108_survey survey = { .ready = U32_MAX };
	unsigned int i;
	u32 mean = 0;

	ks0108_pace_forget(panel);
	for_each_set_bit(i, &chips, panel->poll_each ? 0 : panel->nr_chips) {
		u32 its_mean = ks0108_pace_survey(panel, i, &survey);

		mean = max(mean, its_mean);
	}

	panel->pace.busy_ns = survey.busy;
	panel->pace.learned = true;
	if (survey.ready != U32_MAX)
		WRITE_ONCE(panel->pace.ns, ks0108_pace_choose(panel, &survey, mean));
}

/**
 * ks0108_pace_watch() - see if the pace still suits an idle chip
 * @panel: the panel
 * @i: the chip
 *
 * If it has become quicker, or has used up half of the margin, the next burst
 * learns the pace again. So a slow drift never gets as far as losing a write.
 *
 * Return: true if the chip was seen busy, which shows that it is there.
 */
bool ks0108_pace_watch(struct ks0108_panel *panel, unsigned int i)
{
	struct ks0108_survey survey = { .ready = U32_MAX };
	u32 known = panel->pace.busy_ns, later = known + known / (2 * KS0108_PACE_MARGIN);
	unsigned int n;

	if (!ks0108_pace_sample(panel, i, known ? later + panel->bus.tick : 0, &survey))
		return false;
	if (survey.busy && !panel->poll_each)
		ks0108_pace_forget(panel);

	for (n = 0; known && !survey.busy && n < KS0108_PACE_POLLED; n++)
		if (!ks0108_pace_sample(panel, i, known - known / KS0108_PACE_QUICKER, &survey))
			return false;
	if (known && !survey.busy)
		ks0108_pace_forget(panel);

	return survey.busy;
}
