/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The ways to drive a chip, as the rungs of a ladder from the quickest down to the safest.
 *
 * A chip is busy for some microseconds after each byte, and loses a byte that comes too soon. On
 * poor wiring it can also miss a short pulse, or be misread. So each rung says how long to wait
 * between bytes, which is the "pace", and how wide to make the pulses. A failure moves a chip
 * down, and its timer tries the top again later. The picture is sent on every rung.
 */
#ifndef KS0108_LADDER_H
#define KS0108_LADDER_H

#include <linux/types.h>

/* On every rung but the last the chip is "checked": the driver reads from it, to find faults. */
enum ks0108_rung {
	KS0108_MEASURED,	/* wait the measured busy time; this is the usual top */
	KS0108_POLL_EACH,	/* no wait, only ask if it is ready; the top with poll_each */
	KS0108_FIXED,		/* wait a fixed, safe time; the top on a Pi 5 */
	KS0108_POLLED,		/* wait that time, and then also ask the chip */
	KS0108_POLLED_WIDE,	/* the same with wider pulses */
	KS0108_POLLED_WIDEST,	/* and with the widest */
	KS0108_BLIND,		/* as KS0108_FIXED, but nothing is read; the top if write-only */
};

/* What has happened to a chip. */
enum ks0108_event {
	KS0108_EVENT_NONE,
	KS0108_EVENT_LOST,	/* a write was lost, or the chip was still busy after its pace */
	KS0108_EVENT_MISREAD,	/* a status or a byte in the refresh was wrong */
	KS0108_EVENT_FAILED,	/* it was checked, but cannot be read well or repaired */
	KS0108_EVENT_ABSENT,	/* it seems unplugged, or is blind and failed its test again */
	KS0108_EVENT_RESET,	/* it has been reset, and works again */
	KS0108_EVENT_TIMER,	/* its timer has run out, and it is at the top or passed its test */
};

/**
 * struct ks0108_mode - how a chip is driven on one rung
 * @percent: the pulse width, in percent of the data sheet's minimum times
 * @polled: the chip's busy flag is read before each byte
 * @after_loss: the rung that KS0108_EVENT_LOST leads to
 * @after_misread: the rung that KS0108_EVENT_MISREAD leads to
 */
struct ks0108_mode {
	u16 percent;
	bool polled;
	enum ks0108_rung after_loss;
	enum ks0108_rung after_misread;
};

/**
 * struct ks0108_ladder - how a chip is driven now, and when that is next reviewed
 * @rung: how the chip is driven now
 * @retry_at: when the timer runs out, in jiffies
 * @wait_ms: the timer's back-off, which grows while moves up do not last
 */
struct ks0108_ladder {
	enum ks0108_rung rung;
	unsigned long retry_at;
	unsigned int wait_ms;
};

/**
 * struct ks0108_busy_time - what is known of how long a chip is busy after a byte
 * @given_ns: the device tree's figure, or 0
 * @measured_ns: the longest that the chip was seen busy, or 0 if it never was
 * @tick: the step of the system's clock, in ns, by which any wait may fall short
 */
struct ks0108_busy_time {
	u32 given_ns;
	u32 measured_ns;
	u32 tick;
};

/* The shortest back-off. Background updates look at the timer, so this comes to about 1 s. */
#define KS0108_MIN_WAIT_MS	800U

const struct ks0108_mode *ks0108_ladder_mode(enum ks0108_rung rung);
void ks0108_ladder_move(struct ks0108_ladder *ladder, enum ks0108_event event,
			enum ks0108_rung top, unsigned long now);
bool ks0108_ladder_given_is_short(const struct ks0108_busy_time *busy);
u32 ks0108_ladder_pace_ns(enum ks0108_rung rung, const struct ks0108_busy_time *busy);

#endif
