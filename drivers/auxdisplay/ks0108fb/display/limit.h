/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_LIMIT_H
#define KS0108_LIMIT_H

#include <linux/spinlock.h>
#include <linux/types.h>

/* The bus gets one part in this many of a CPU's time. */
#define KS0108_SHARE	3

/**
 * struct ks0108_limit - how often pictures are sent. Times are in ns.
 * @lock: guards the rest, in any context
 * @max_fps: the most flushes a second
 * @next: when a flush may next start
 * @kept: a turn that counts as taken, even if its flush came early
 * @cost: how long the last flush took
 */
struct ks0108_limit {
	spinlock_t lock; /* see above */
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
