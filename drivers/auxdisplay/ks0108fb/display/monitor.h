/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_MONITOR_H
#define KS0108_MONITOR_H

#include <linux/compiler.h>
#include <linux/limits.h>
#include <linux/types.h>

struct ks0108_panel;

#define KS0108_MONITOR_NEVER	ULONG_MAX

/**
 * struct ks0108_monitor - when to check and refresh a panel. The owner serialises all calls.
 * @refresh_ms: the time that a refresh of all RAM is spread over, or 0 for no refresh
 * @chosen: @refresh_ms was set in sysfs, so the driver no longer picks it
 * @refresh_at: when the next page is refreshed, in jiffies
 * @ping_at: when next to check that the chips are still there, in jiffies
 */
struct ks0108_monitor {
	unsigned int refresh_ms;
	bool chosen;
	unsigned long refresh_at;
	unsigned long ping_at;
};

static inline unsigned int ks0108_monitor_refresh_ms(const struct ks0108_monitor *monitor)
{
	return READ_ONCE(monitor->refresh_ms);
}

void ks0108_monitor_set_refresh(struct ks0108_monitor *monitor, unsigned int refresh_ms);
void ks0108_monitor_adapt(struct ks0108_monitor *monitor, const struct ks0108_panel *panel);
void ks0108_monitor_restart(struct ks0108_monitor *monitor);
unsigned long ks0108_monitor_delay(const struct ks0108_monitor *monitor,
				   const struct ks0108_panel *panel);
bool ks0108_monitor_plan(struct ks0108_monitor *monitor, struct ks0108_panel *panel);
void ks0108_monitor_refreshed(struct ks0108_monitor *monitor, u64 rest_ns);

#endif
