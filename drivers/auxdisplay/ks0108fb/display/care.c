// SPDX-License-Identifier: GPL-2.0-only
/* When a panel that nobody draws on is checked and refreshed. */
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "care.h"
#include "chips/panel.h"

#define KS0108_WATCH_MS		400
#define KS0108_CHECK_MS		500

/* These heal any damage within 2 s, and within 10 s. */
#define KS0108_QUICK_REFRESH_MS	1920
#define KS0108_SLOW_REFRESH_MS	8000

static unsigned long ks0108_care_step(const struct ks0108_care *care)
{
	return msecs_to_jiffies(DIV_ROUND_UP(care->refresh_ms, KS0108_PAGES));
}

static unsigned long ks0108_jiffies_until(unsigned long then)
{
	return max_t(long, then - jiffies, 0);
}

static void ks0108_care_set(struct ks0108_care *care, unsigned int refresh_ms)
{
	WRITE_ONCE(care->refresh_ms, refresh_ms);
	care->refresh_at = jiffies + ks0108_care_step(care);
}

void ks0108_care_choose(struct ks0108_care *care, unsigned int refresh_ms)
{
	care->chosen = true;
	ks0108_care_set(care, refresh_ms);
}

/* Unless a user has chosen. The quick refresh would keep an expander's bus busy all the time. */
void ks0108_care_suit(struct ks0108_care *care, const struct ks0108_panel *panel)
{
	bool quick = panel->heard && !panel->bus.can_sleep;
	unsigned int ms = quick ? KS0108_QUICK_REFRESH_MS : KS0108_SLOW_REFRESH_MS;

	if (!care->chosen && ms != care->refresh_ms)
		ks0108_care_set(care, ms);
}

/* The panel has just been painted whole. */
void ks0108_care_restart(struct ks0108_care *care)
{
	care->watch_at = jiffies + msecs_to_jiffies(KS0108_WATCH_MS);
	care->refresh_at = jiffies + ks0108_care_step(care);
}

/* The jiffies until ks0108_care_plan() and an update are due, or KS0108_CARE_NEVER. */
unsigned long ks0108_care_delay(const struct ks0108_care *care, const struct ks0108_panel *panel)
{
	unsigned long check = msecs_to_jiffies(KS0108_CHECK_MS), delay = KS0108_CARE_NEVER;
	unsigned long retry_at;

	/* Drawing puts it off, but only so far: a drained bus can pass for a panel in an update. */
	if (panel->heard && panel->on)
		delay = min(check, ks0108_jiffies_until(care->watch_at + check));
	if (panel->bus.stream.error)
		delay = check;
	if (ks0108_panel_retry_at(panel, &retry_at))
		delay = min(delay, ks0108_jiffies_until(retry_at));
	if (care->refresh_ms && panel->on)
		delay = min(delay, ks0108_jiffies_until(care->refresh_at));

	return delay;
}

/* Add what is due to the panel's next update. Returns true if that includes a refresh. */
bool ks0108_care_plan(struct ks0108_care *care, struct ks0108_panel *panel)
{
	if (!panel->on)
		return false;

	if (time_after_eq(jiffies, care->watch_at)) {
		panel->watch_due = true;
		care->watch_at = jiffies + msecs_to_jiffies(KS0108_WATCH_MS);
	}
	if (!care->refresh_ms || time_before(jiffies, care->refresh_at))
		return false;

	ks0108_panel_plan_refresh(panel);
	return true;
}

/* Keep the beat, unless it was missed or would leave the bus less rest than this. */
void ks0108_care_refreshed(struct ks0108_care *care, u64 rest_ns)
{
	unsigned long soonest = jiffies + 1 + nsecs_to_jiffies(rest_ns);

	care->refresh_at += ks0108_care_step(care);
	if (time_before(care->refresh_at, soonest))
		care->refresh_at = soonest;
}
