/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_STOPWATCH_H
#define KS0108_STOPWATCH_H

#include <linux/sched.h>

#include "bus/bus.h"

/**
 * struct ks0108_stopwatch - times a piece of the current task's work
 * @start: when it began, in ns
 * @runtime: the processor time that the task had used by then
 * @sleeps: how often the task had slept by then
 */
struct ks0108_stopwatch {
	u64 start;
	u64 runtime;
	unsigned long sleeps;
};

static inline struct ks0108_stopwatch ks0108_stopwatch_start(void)
{
	return (struct ks0108_stopwatch){
		ks0108_bus_now(), current->se.sum_exec_runtime, current->nvcsw
	};
}

static inline u64 ks0108_stopwatch_ns(const struct ks0108_stopwatch *watch)
{
	return ks0108_bus_now() - watch->start;
}

/*
 * The ns that the work has spent on the processor, and not asleep as in an I2C transfer. The
 * scheduler adds up a task's time only at each tick and each sleep. That is too coarse for a short
 * piece of work that never slept, but then the clock is right.
 */
static inline u64 ks0108_stopwatch_cpu_ns(const struct ks0108_stopwatch *watch)
{
	if (current->nvcsw == watch->sleeps)
		return ks0108_stopwatch_ns(watch);

	return current->se.sum_exec_runtime - watch->runtime;
}

#endif
