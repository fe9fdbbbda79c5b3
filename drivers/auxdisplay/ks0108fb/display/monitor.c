// SPDX-License-Identifier: GPL-2.0-only
/* When a panel that nobody draws on is checked and refreshed. */
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "monitor.h"
#include "chips/panel.h"

/* A background update pings the panel if the last ping is this long ago. */
#define KS0108_PING_MS		400
/* An idle panel that can be read has a background update at least this often. */
#define KS0108_CHECK_MS		500

/* The default refresh periods, which heal any damage within 2 s and within 10 s. */
#define KS0108_QUICK_REFRESH_MS	1920
#define KS0108_SLOW_REFRESH_MS	8000

/* The jiffies from the refresh of one page to that of the next. */
static unsigned long ks0108_monitor_step(const struct ks0108_monitor *monitor)
{
	return msecs_to_jiffies(DIV_ROUND_UP(monitor->refresh_ms, KS0108_PAGES));
}

static unsigned long ks0108_jiffies_until(unsigned long then)
{
	return max_t(long, then - jiffies, 0);
}

static void ks0108_monitor_set(struct ks0108_monitor *monitor, unsigned int refresh_ms)
{
	WRITE_ONCE(monitor->refresh_ms, refresh_ms);
	monitor->refresh_at = jiffies + ks0108_monitor_step(monitor);
}

void ks0108_monitor_set_refresh(struct ks0108_monitor *monitor, unsigned int refresh_ms)
{
	monitor->chosen = true;
	ks0108_monitor_set(monitor, refresh_ms);
}

/* Pick the refresh period for this panel, unless one was set in sysfs. */
void ks0108_monitor_adapt(struct ks0108_monitor *monitor, const struct ks0108_panel *panel)
{
	unsigned int ms = KS0108_QUICK_REFRESH_MS;
	struct ks0108_chip *chip;

	/* The slow refresh is for write-only wiring, and for where each strobe takes long. */
	ks0108_for_each_chip(chip, panel)
		if (panel->top == KS0108_BLIND || panel->bus.slow ||
		    chip->ladder.rung == KS0108_POLLED_WIDEST)
			ms = KS0108_SLOW_REFRESH_MS;

	if (!monitor->chosen && ms != monitor->refresh_ms)
		ks0108_monitor_set(monitor, ms);
}

/* Start the timers anew, because the panel has just been painted whole. */
void ks0108_monitor_restart(struct ks0108_monitor *monitor)
{
	monitor->ping_at = jiffies + msecs_to_jiffies(KS0108_PING_MS);
	monitor->refresh_at = jiffies + ks0108_monitor_step(monitor);
}

/* The jiffies until ks0108_monitor_plan() and an update are due, or KS0108_MONITOR_NEVER. */
unsigned long ks0108_monitor_delay(const struct ks0108_monitor *monitor,
				   const struct ks0108_panel *panel)
{
	unsigned long check = msecs_to_jiffies(KS0108_CHECK_MS), delay = KS0108_MONITOR_NEVER;

	/* Drawing puts the check off, but not the ping: zeros read back even from no panel. */
	if (panel->readable && panel->on)
		delay = min(check, ks0108_jiffies_until(monitor->ping_at + check));
	/* Even while the display is off, a fault must be seen to end. */
	else if (panel->bus.error || (panel->readable && panel->report.severity))
		delay = check;
	if (monitor->refresh_ms && panel->on)
		delay = min(delay, ks0108_jiffies_until(monitor->refresh_at));

	return delay;
}

/* Add what is due to the panel's next update. Returns true if that includes a refresh. */
bool ks0108_monitor_plan(struct ks0108_monitor *monitor, struct ks0108_panel *panel)
{
	if (!panel->on)
		return false;

	if (time_after_eq(jiffies, monitor->ping_at)) {
		panel->ping_due = true;
		monitor->ping_at = jiffies + msecs_to_jiffies(KS0108_PING_MS);
	}
	if (!monitor->refresh_ms || time_before(jiffies, monitor->refresh_at))
		return false;

	ks0108_panel_plan_refresh(panel);
	return true;
}

/* Set the time for the next page: one step after the last, but at least @rest_ns from now. */
void ks0108_monitor_refreshed(struct ks0108_monitor *monitor, u64 rest_ns)
{
	unsigned long soonest = jiffies + 1 + nsecs_to_jiffies(rest_ns);

	monitor->refresh_at += ks0108_monitor_step(monitor);
	if (time_before(monitor->refresh_at, soonest))
		monitor->refresh_at = soonest;
}
