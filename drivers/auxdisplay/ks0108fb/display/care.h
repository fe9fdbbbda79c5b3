/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_CARE_H
#define KS0108_CARE_H

#include <linux/compiler.h>
#include <linux/limits.h>
#include <linux/types.h>

struct ks0108_panel;

#define KS0108_CARE_NEVER	ULONG_MAX

/**
 * struct ks0108_care - when to look after a panel. The owner serialises all calls.
 * @refresh_ms: the time for a refresh of all RAM, or 0
 * @chosen: a user has set @refresh_ms
 * @refresh_at: when the next page is refreshed, in jiffies
 * @watch_at: when to make sure next that the chips are there, in jiffies
 */
struct ks0108_care {
	unsigned int refresh_ms;
	bool chosen;
	unsigned long refresh_at;
	unsigned long watch_at;
};

static inline unsigned int ks0108_care_refresh_ms(const struct ks0108_care *care)
{
	return READ_ONCE(care->refresh_ms);
}

void ks0108_care_choose(struct ks0108_care *care, unsigned int refresh_ms);
void ks0108_care_suit(struct ks0108_care *care, const struct ks0108_panel *panel);
void ks0108_care_restart(struct ks0108_care *care);
unsigned long ks0108_care_delay(const struct ks0108_care *care, const struct ks0108_panel *panel);
bool ks0108_care_plan(struct ks0108_care *care, struct ks0108_panel *panel);
void ks0108_care_refreshed(struct ks0108_care *care, u64 rest_ns);

#endif
