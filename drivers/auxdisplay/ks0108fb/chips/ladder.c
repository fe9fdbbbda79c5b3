// SPDX-License-Identifier: GPL-2.0-only
/* The table of rungs, and the moves between them. No I/O. */
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "bus/bus.h"
#include "ladder.h"

/* The back-off stops doubling at about 14 minutes. */
#define KS0108_MAX_WAIT_MS	(1024 * KS0108_MIN_WAIT_MS)
/* A move up has lasted if the chip then stays at the top for this long. */
#define KS0108_PROBATION_MS	60000U

/* A measured pace is a sixteenth longer than the longest busy time that was seen. */
#define KS0108_PACE_MARGIN	16

/*
 * Read data is due 320 ns after E rises. The widths of 300% and more let it take 1 us, as through
 * a level shifter of MOSFETs, 3 us and 10 us. Those widths are for reads: KS0108_POLLED's pulses
 * are wide enough for any write, so a lost write moves a chip no lower than that. If repairs keep
 * failing there, KS0108_EVENT_FAILED ends them.
 */
const struct ks0108_mode *ks0108_ladder_mode(enum ks0108_rung rung)
{
	static const struct ks0108_mode modes[] = {
		[KS0108_MEASURED] = { 100, false, KS0108_FIXED, KS0108_FIXED },
		[KS0108_POLL_EACH] = { 100, true, KS0108_POLLED, KS0108_POLLED },
		[KS0108_FIXED] = { KS0108_WIDE_PERCENT, false, KS0108_POLLED, KS0108_POLLED },
		[KS0108_POLLED] = { 300, true, KS0108_POLLED, KS0108_POLLED_WIDE },
		[KS0108_POLLED_WIDE] = { 1000, true, KS0108_POLLED_WIDE, KS0108_POLLED_WIDEST },
		[KS0108_POLLED_WIDEST] = { 3200, true, KS0108_POLLED_WIDEST, KS0108_BLIND },
		[KS0108_BLIND] = { KS0108_WIDE_PERCENT, false, KS0108_BLIND, KS0108_BLIND },
	};

	return &modes[rung];
}

/**
 * ks0108_ladder_move() - change a chip's rung and timer, as an event demands
 * @ladder: the chip's state
 * @event: what has happened
 * @top: the highest rung that the wiring, the settings and the host allow
 * @now: the time, in jiffies
 */
void ks0108_ladder_move(struct ks0108_ladder *ladder, enum ks0108_event event,
			enum ks0108_rung top, unsigned long now)
{
	const struct ks0108_mode *mode = ks0108_ladder_mode(ladder->rung);
	unsigned int ms = ladder->wait_ms;

	switch (event) {
	case KS0108_EVENT_NONE:
		return;
	case KS0108_EVENT_LOST:
		ladder->rung = mode->after_loss;
		break;
	case KS0108_EVENT_MISREAD:
		ladder->rung = mode->after_misread;
		break;
	case KS0108_EVENT_FAILED:
		ladder->rung = KS0108_BLIND;
		break;
	case KS0108_EVENT_ABSENT:
		/* No back-off, so that a replugged panel is seen soon. A failing test is cheap. */
		ladder->rung = KS0108_BLIND;
		ms = KS0108_MIN_WAIT_MS;
		break;
	case KS0108_EVENT_TIMER:
	case KS0108_EVENT_RESET:
		/*
		 * Each try of the top doubles the back-off, in case the try fails. A chip that is
		 * still at the top when its timer runs out again starts afresh, as after a reset.
		 */
		ladder->wait_ms = event == KS0108_EVENT_RESET || ladder->rung == top ?
				  KS0108_MIN_WAIT_MS : min(2 * ms, KS0108_MAX_WAIT_MS);
		ladder->rung = top;
		ms = KS0108_PROBATION_MS;
		break;
	}

	ladder->retry_at = now + msecs_to_jiffies(ms);
}

/* Whether the chip was seen busy for longer than the device tree says that it can be. */
bool ks0108_ladder_given_is_short(const struct ks0108_busy_time *busy)
{
	return busy->given_ns && busy->measured_ns > busy->given_ns + busy->tick;
}

/* How long a chip on this rung is left alone after each byte, before any polling. */
u32 ks0108_ladder_pace_ns(enum ks0108_rung rung, const struct ks0108_busy_time *busy)
{
	u32 measured = busy->measured_ns + busy->measured_ns / KS0108_PACE_MARGIN;
	/* A chip that was never seen busy may be quick, but may also have no busy flag. */
	bool has_flag = busy->measured_ns;

	if (rung == KS0108_POLL_EACH && has_flag)
		return 0;
	if (busy->given_ns && !ks0108_ladder_given_is_short(busy))
		return busy->given_ns + busy->tick;
	/* Turning the bus around after a write can hide a short busy time, so allow for one. */
	if (rung == KS0108_MEASURED && has_flag)
		return max_t(u32, measured, KS0108_SHORTEST_BUSY_NS) + busy->tick;

	return max_t(u32, measured, KS0108_DEFAULT_BUSY_NS) + busy->tick;
}
