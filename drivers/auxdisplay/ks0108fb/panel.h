/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PANEL_H
#define KS0108_PANEL_H

#include "bus.h"
#include "plan.h"

struct device;

/* Three periods of the slowest clock that the data sheet allows. */
#define KS0108_SLOWEST_BUSY_NS	60000
/* Three periods of the slowest oscillator in tolerance. */
#define KS0108_DEFAULT_BUSY_NS	20000

/**
 * struct ks0108_chip - one KS0108
 * @plan: what it holds and what it is to hold
 * @ready: when its last write is over, going by the clock
 * @fault: why it was last given up, for the log
 */
struct ks0108_chip {
	struct ks0108_plan plan;
	u64 ready;
	const char *fault;
};

/**
 * struct ks0108_panel - the chips on one bus
 * @dev: for the log
 * @bus: the bus
 * @nr_chips: how many of @chips there are
 * @busy_ns: the wait after each write, or 0 to poll
 * @readable: the status can be read
 * @chips: left to right
 * @on: the display is to be on
 * @atomic: the kernel has panicked, and nothing may sleep
 * @lost: chips that are left out until they pass a test
 * @down: @lost as the last update left it
 * @retry_at: when to test @down again, in jiffies
 * @retry_ms: the wait that led to @retry_at
 * @refresh_page: the page that the next refresh sends
 * @timeouts: how often a chip stayed busy
 * @recoveries: how often a lost chip was brought back
 *
 * The owner fills in the first five, and serialises all calls.
 */
struct ks0108_panel {
	struct device *dev;
	struct ks0108_bus bus;
	unsigned int nr_chips;
	u32 busy_ns;
	bool readable;

	struct ks0108_chip chips[KS0108_MAX_CHIPS];
	bool on;
	bool atomic;
	unsigned long lost;
	unsigned long down;
	unsigned long retry_at;
	unsigned int retry_ms;
	unsigned int refresh_page;
	unsigned int timeouts;
	unsigned int recoveries;
};

void ks0108_panel_detect(struct ks0108_panel *panel);
void ks0108_panel_start(struct ks0108_panel *panel);
void ks0108_panel_stop(struct ks0108_panel *panel);
bool ks0108_panel_seize(struct ks0108_panel *panel);

void ks0108_panel_set_picture(struct ks0108_panel *panel, const u64 *columns);
void ks0108_panel_set_on(struct ks0108_panel *panel, bool on);
void ks0108_panel_refresh(struct ks0108_panel *panel);
int ks0108_panel_update(struct ks0108_panel *panel);

#endif
