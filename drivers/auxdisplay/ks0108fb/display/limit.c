// SPDX-License-Identifier: GPL-2.0-only
/* Flushes are limited in two ways: to max_fps a second, and to a share of one CPU's time. */
#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "limit.h"

#define KS0108_DEFAULT_FPS	30

void ks0108_limit_init(struct ks0108_limit *limit)
{
	spin_lock_init(&limit->lock);
	limit->max_fps = KS0108_DEFAULT_FPS;
}

unsigned int ks0108_limit_fps(struct ks0108_limit *limit)
{
	return READ_ONCE(limit->max_fps);
}

void ks0108_limit_set_fps(struct ks0108_limit *limit, unsigned int fps)
{
	spin_lock_irq(&limit->lock);
	WRITE_ONCE(limit->max_fps, fps);
	spin_unlock_irq(&limit->lock);
}

/* Returns the number of jiffies until the next flush may start. */
unsigned long ks0108_limit_delay(struct ks0108_limit *limit)
{
	unsigned long flags;
	s64 ns;

	spin_lock_irqsave(&limit->lock, flags);
	ns = limit->next - ktime_get_mono_fast_ns();
	spin_unlock_irqrestore(&limit->lock, flags);

	return ns > 0 ? DIV_ROUND_UP_ULL(ns, TICK_NSEC) : 0;
}

/* Returns the length of one frame at max_fps, in jiffies. */
unsigned long ks0108_limit_period(struct ks0108_limit *limit)
{
	return DIV_ROUND_UP(HZ, ks0108_limit_fps(limit));
}

/*
 * Have the next flush count as if it started when it is due, however early it really starts.
 * Returns the time at which it is due, in ns.
 */
u64 ks0108_limit_keep_turn(struct ks0108_limit *limit)
{
	u64 turn;

	spin_lock_irq(&limit->lock);
	turn = limit->next;
	limit->kept = turn;
	spin_unlock_irq(&limit->lock);

	return turn;
}

/*
 * Note the start of a flush, and set the time for the next one.
 *
 * The period counts from when this flush was due, so that late timers do not lower the rate. A
 * flush starts early if it was scheduled before the cost of the previous one was known, and the
 * next flush then waits that much longer. This extra wait is capped at KS0108_SHARE times that
 * cost, so that flushes which fsync() hurries do not add up to a long delay.
 */
void ks0108_limit_begin(struct ks0108_limit *limit, u64 now)
{
	u64 earliest = now - min_t(u64, now, 2 * TICK_NSEC), latest;

	spin_lock_irq(&limit->lock);
	latest = max(limit->kept, now + KS0108_SHARE * limit->cost);
	limit->next = clamp(limit->next, earliest, latest) + NSEC_PER_SEC / limit->max_fps;
	spin_unlock_irq(&limit->lock);
}

void ks0108_limit_end(struct ks0108_limit *limit, u64 cost)
{
	u64 share = KS0108_SHARE * cost + TICK_NSEC, period;

	spin_lock_irq(&limit->lock);
	period = NSEC_PER_SEC / limit->max_fps;
	limit->cost = cost;
	limit->next += max(share, period) - period;
	spin_unlock_irq(&limit->lock);
}

/* Count bus time that was not part of a flush, such as the refresh, towards the CPU share. */
void ks0108_limit_charge(struct ks0108_limit *limit, u64 cost)
{
	spin_lock_irq(&limit->lock);
	limit->next += KS0108_SHARE * cost;
	spin_unlock_irq(&limit->lock);
}
