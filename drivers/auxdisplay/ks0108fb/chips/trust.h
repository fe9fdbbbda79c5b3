/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_TRUST_H
#define KS0108_TRUST_H

#include <linux/types.h>

/* The test tries so many stretches of the bus timing. */
#define KS0108_WIDTHS		4
/* A chip that fails its test has the next after a time from the first to the second. */
#define KS0108_RETRY_MIN_MS	50U
#define KS0108_RETRY_MAX_MS	1000U
/* So many updates in a row whose proof has failed make a chip stay polled. */
#define KS0108_STRIKES		8

/* In every state a chip is painted. Documentation/internals.md has the table of moves. */
enum ks0108_state {
	KS0108_BLIND,	/* by a safe time, unchecked; up when it passes the test */
	KS0108_POLLED,	/* when its flag says ready; up with a pace, down with a fault */
	KS0108_PACED,	/* by its learned pace; down when a proof fails */
};

enum ks0108_sight {
	KS0108_NOTHING_AMISS,
	/* Doubts, and from UNPROVEN on faults. Of two, the later one counts. */
	KS0108_WRONG_BYTE,
	KS0108_SLOW,		/* busy, though its pace had passed */
	KS0108_UNPROVEN,	/* still wrong after its repair */
	KS0108_ODD_READS,	/* its bytes come back, but not in the data sheet's order */
	KS0108_SILENT,		/* this and all later faults count as not answering */
	KS0108_NO_SWITCH,	/* its display is not as it was told, as after a reset */
	KS0108_BAD_RAM,
	KS0108_STUCK,
	KS0108_IN_RESET,
	KS0108_GPIO_ERROR,
	/* Neither: */
	KS0108_PASSED,
	KS0108_SURVEYED,
	KS0108_DRIFTED,		/* its busy time is no longer the one that was surveyed */
	KS0108_PROVEN,		/* an update has ended, and had no doubt of what it wrote */
	KS0108_MENDED,		/* it had one */
	KS0108_TIME_UP,
};

/**
 * struct ks0108_seen - what an act has found
 * @what: the kind of finding; the rest go with one kind each
 * @lines: KS0108_BAD_RAM: the data lines that gave a wrong bit
 * @off: after a test: its status had bit 5 set; KS0108_PASSED: its display was off
 * @width: KS0108_PASSED: the narrowest at which it did
 * @inverted: KS0108_PASSED: status bit 5 is set while the display is on
 * @read_ns: KS0108_SURVEYED: the longest that it was seen busy after a read, or 0
 * @busy_ns: KS0108_SURVEYED: the same after any strobe, or else how soon it was looked at
 * @polled_ns: KS0108_SURVEYED: what a byte would take with polling
 */
struct ks0108_seen {
	enum ks0108_sight what;
	u8 lines;
	bool off;
	u8 width;
	bool inverted;
	u32 read_ns;
	u32 busy_ns;
	u32 polled_ns;
};

/**
 * struct ks0108_rules - what holds for all chips of a panel
 * @busy_ns: the busy time that the device tree gives, or 0
 * @poll_each: never go by a learned pace
 * @tick: the bus's
 * @lag: the bus's
 */
struct ks0108_rules {
	u32 busy_ns;
	bool poll_each;
	u32 tick;
	u32 lag;
};

/**
 * struct ks0108_trust - how far a chip is trusted. Only trust.c changes it.
 * @state: how it is driven
 * @pace_ns: how long it is left alone after a strobe, before any poll
 * @found: the fault that last made it blind, until an update ends with it trusted
 * @survey: its latest
 * @stale: it needs a new one
 * @width: of the bus timing
 * @inverted: status bit 5 is set while the display is on
 * @floor_ns: the least pace since a proof or a status was wrong for no known reason, or 0
 * @strikes: updates in a row whose proof has failed
 * @undone: how often a fall-back has ended, and was needed again
 * @relapses: how often in a row it has passed the test, and failed before it was trusted
 * @retry_ms: the wait that led to @retry_at
 * @retry_at: when to try a move up, in jiffies
 */
struct ks0108_trust {
	enum ks0108_state state;
	u32 pace_ns;
	struct ks0108_seen found;
	struct ks0108_seen survey;
	bool stale;
	u8 width;
	bool inverted;
	u32 floor_ns;
	u8 strikes;
	u8 undone;
	u8 relapses;
	unsigned int retry_ms;
	unsigned long retry_at;
};

void ks0108_trust_reset(struct ks0108_trust *trust, const struct ks0108_rules *rules,
			unsigned long now);
void ks0108_trust_judge(struct ks0108_trust *trust, const struct ks0108_rules *rules,
			const struct ks0108_seen *seen, unsigned long now);
u32 ks0108_trust_learned_ns(const struct ks0108_trust *trust, const struct ks0108_rules *rules);
u32 ks0108_trust_percent(const struct ks0108_trust *trust);
u32 ks0108_width_percent(unsigned int width);

#endif
