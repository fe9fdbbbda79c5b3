/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_LIMIT_H
#define KS0108_LIMIT_H

#include <linux/spinlock.h>
#include <linux/types.h>

/* The bus may use at most 1 / KS0108_SHARE of one CPU's time. */
#define KS0108_SHARE	3

/**
 * struct ks0108_limit - how often pictures are sent. Times are in ns.
 * @lock: guards the other members, and may be taken in any context
 * @max_fps: the highest number of flushes a second
 * @next: the time at which the next flush may start
 * @kept: the time that an early flush counts as starting at; see ks0108_limit_keep_turn()
 * @cost: the CPU time that the last flush took
 */
struct ks0108_limit {
	spinlock_t lock; /* guards the members below */
	unsigned int max_fps;
	u64 next;
	u64 kept;
	u64 cost;
};

void ks0108_limit_init(struct ks0108_limit *limit);
unsigned int ks0108_limit_fps(struct ks0108_limit *limit);
void ks0108_limit_set_fps(struct ks0108_limit *limit, unsigned int fps);

unsigned long ks0108_limit_delay(struct ks0108_limit *limit);
unsigned long ks0108_limit_period(struct ks0108_limit *limit);
u64 ks0108_limit_keep_turn(struct ks0108_limit *limit);
void ks0108_limit_begin(struct ks0108_limit *limit, u64 now);
void ks0108_limit_end(struct ks0108_limit *limit, u64 cost);
void ks0108_limit_charge(struct ks0108_limit *limit, u64 cost);

#endif
