// SPDX-License-Identifier: GPL-2.0-only
/* What a chip's state is to be, from what it was and what has been seen. No I/O. */
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "bus/bus.h"
#include "trust.h"

/* The pace exceeds the longest busy time that was seen by this fraction. */
#define KS0108_PACE_MARGIN	16
/* How long a fall-back lasts. Each move up that is undone doubles the next wait. */
#define KS0108_FALL_BACK_MS	8000U
#define KS0108_MAX_UNDONE	8

/* Read data may then take 320 ns, 1 us as through MOSFETs, 3 us, and 10 us. */
u32 ks0108_width_percent(unsigned int width)
{
	static const u16 percents[KS0108_WIDTHS] = { 100, 300, 1000, 3200 };

	return percents[width];
}

/* The stretch of the bus timing that a chip needs. */
u32 ks0108_trust_percent(const struct ks0108_trust *trust)
{
	if (trust->state == KS0108_BLIND || (trust->floor_ns && !trust->width))
		return KS0108_MARGIN_PERCENT;

	return ks0108_width_percent(trust->width);
}

static u32 ks0108_trust_blind_ns(const struct ks0108_rules *rules)
{
	return (rules->busy_ns ?: KS0108_DEFAULT_BUSY_NS) + rules->tick;
}

/* The pace that the survey allows: the device tree's, unless a chip was busy beyond that. */
u32 ks0108_trust_learned_ns(const struct ks0108_trust *trust, const struct ks0108_rules *rules)
{
	u32 seen = trust->survey.busy_ns;

	/* A chip that never says "busy" may be quick, or have no flag. */
	if (!trust->survey.read_ns)
		return max(ks0108_trust_blind_ns(rules), rules->busy_ns ? 0 : seen);
	if (rules->busy_ns && rules->busy_ns + rules->tick >= seen + rules->lag)
		return ks0108_trust_blind_ns(rules);

	/* No host can look at the flag much sooner than that after a write. */
	return max_t(u32, seen + seen / KS0108_PACE_MARGIN + rules->lag, KS0108_SHORTEST_BUSY_NS) +
	       rules->tick;
}

static void ks0108_trust_wait(struct ks0108_trust *trust, unsigned int ms, unsigned long now)
{
	trust->retry_ms = ms;
	trust->retry_at = now + msecs_to_jiffies(ms);
}

static void ks0108_trust_poll(struct ks0108_trust *trust, const struct ks0108_rules *rules)
{
	trust->state = KS0108_POLLED;
	trust->pace_ns = trust->survey.read_ns ? 0 : ks0108_trust_learned_ns(trust, rules);
}

static void ks0108_trust_pace(struct ks0108_trust *trust, const struct ks0108_rules *rules)
{
	u32 ns = ks0108_trust_learned_ns(trust, rules);

	if (rules->poll_each || trust->strikes == KS0108_STRIKES ||
	    (!rules->busy_ns && trust->survey.read_ns && ns > trust->survey.polled_ns)) {
		ks0108_trust_poll(trust, rules);
	} else {
		trust->state = KS0108_PACED;
		trust->pace_ns = max(ns, trust->floor_ns);
	}
}

static void ks0108_trust_blind(struct ks0108_trust *trust, const struct ks0108_rules *rules,
			       const struct ks0108_seen *seen, unsigned long now)
{
	/* The test had passed at this width, so unless it is a first glitch, try beyond it. */
	bool widen = trust->state != KS0108_BLIND &&
		     (seen->what == KS0108_UNPROVEN || trust->floor_ns || trust->width);

	if (trust->state == KS0108_BLIND) {
		ks0108_trust_wait(trust, clamp(2 * trust->retry_ms, KS0108_RETRY_MIN_MS,
					       KS0108_RETRY_MAX_MS), now);
	} else if (trust->found.what) {
		trust->relapses += trust->relapses < KS0108_MAX_UNDONE;
		ks0108_trust_wait(trust, KS0108_RETRY_MIN_MS << trust->relapses, now);
	} else {
		/* Most resets are over by the time they are noticed. */
		trust->relapses = 0;
		ks0108_trust_wait(trust, 0, now);
	}

	trust->width = widen ? min(trust->width + 1, KS0108_WIDTHS - 1) : 0;
	trust->state = KS0108_BLIND;
	trust->pace_ns = ks0108_trust_blind_ns(rules);
	trust->found = *seen;
	trust->stale = false;
}

/* As for a chip that has just been powered: blind, and due for its test. */
void ks0108_trust_reset(struct ks0108_trust *trust, const struct ks0108_rules *rules,
			unsigned long now)
{
	*trust = (struct ks0108_trust){ .pace_ns = ks0108_trust_blind_ns(rules), .retry_at = now };
}

/* Make the move that follows from what was seen. @now is in jiffies. */
void ks0108_trust_judge(struct ks0108_trust *trust, const struct ks0108_rules *rules,
			const struct ks0108_seen *seen, unsigned long now)
{
	u32 ns = trust->survey.read_ns;

	switch (seen->what) {
	case KS0108_NOTHING_AMISS:
		return;
	case KS0108_PASSED:
		trust->width = seen->width;
		trust->inverted = seen->inverted;
		trust->survey = (struct ks0108_seen){ };
		/* A fault that has left the display on was no reset, and may have been misread. */
		trust->floor_ns = trust->found.what && !seen->off;
		trust->stale = true;
		ks0108_trust_poll(trust, rules);
		break;
	case KS0108_WRONG_BYTE:
	case KS0108_SLOW:
		/* One may be a glitch, and only widens the pulses. More make the pace longer. */
		ns = trust->floor_ns ? max(trust->pace_ns, trust->floor_ns) * 5 / 4 : 1;
		trust->floor_ns = min(ns, ks0108_trust_blind_ns(rules));
		trust->stale = true;
		ks0108_trust_poll(trust, rules);
		break;
	case KS0108_DRIFTED:
		trust->stale = true;
		return;
	case KS0108_SURVEYED:
		/* A chip that has slowed is reason enough for a proof to have failed. */
		if (ns && seen->read_ns > ns + ns / KS0108_PACE_MARGIN)
			trust->floor_ns = 0;
		trust->survey = *seen;
		trust->stale = false;
		ks0108_trust_pace(trust, rules);
		return;
	case KS0108_MENDED:
		if (trust->strikes < KS0108_STRIKES && ++trust->strikes == KS0108_STRIKES)
			ks0108_trust_poll(trust, rules);
		trust->found.what = KS0108_NOTHING_AMISS;
		return;
	case KS0108_PROVEN:
		if (trust->strikes < KS0108_STRIKES)
			trust->strikes = 0;
		trust->found.what = KS0108_NOTHING_AMISS;
		return;
	case KS0108_TIME_UP:
		if (trust->width || trust->floor_ns || trust->strikes == KS0108_STRIKES)
			trust->undone += trust->undone < KS0108_MAX_UNDONE;
		else
			trust->undone = 0;
		trust->floor_ns = 0;
		trust->strikes = 0;
		ks0108_trust_pace(trust, rules);
		break;
	default:
		ks0108_trust_blind(trust, rules, seen, now);
		return;
	}

	ks0108_trust_wait(trust, KS0108_FALL_BACK_MS << trust->undone, now);
}
