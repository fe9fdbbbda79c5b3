/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PANEL_H
#define KS0108_PANEL_H

#include <linux/bitops.h>

#include "bus/bus.h"
#include "picture/plan.h"

struct device;

/* Three periods of the slowest clock that the data sheet allows. */
#define KS0108_SLOWEST_BUSY_NS	60000
/* Three periods of the slowest oscillator in tolerance. */
#define KS0108_DEFAULT_BUSY_NS	20000
#define KS0108_TIMEOUT_NS	(16 * KS0108_SLOWEST_BUSY_NS)

/**
 * struct ks0108_chip - one KS0108
 * @plan: what it holds and what it is to hold
 * @strobed: when it was last made busy, or 0 if it has been seen ready since
 * @fault: why it was last given up, for the log
 */
struct ks0108_chip {
	struct ks0108_plan plan;
	u64 strobed;
	const char *fault;
};

/**
 * struct ks0108_pace - how long to leave a chip alone after a strobe
 * @ns: that time, or 0 to poll
 * @busy_ns: the longest that a chip was seen busy when @ns was learned
 * @learned: @ns still holds, as far as is known
 * @warned: the log has said that the device tree's busy time is too short
 */
struct ks0108_pace {
	u32 ns;
	u32 busy_ns;
	bool learned;
	bool warned;
};

/**
 * struct ks0108_panel - the chips on one bus
 * @dev: for the log
 * @bus: the bus
 * @chips: left to right, the top row first
 * @nr_chips: how many of @chips there are
 * @busy_ns: the busy time that the device tree gives, or 0
 * @readable: the status can be read
 * @poll_each: where it can, never go by the clock
 * @pace: the wait between strobes
 * @listening: there is an R/W line, but nothing has answered yet
 * @on: the display is to be on
 * @atomic: the kernel has panicked, and nothing may sleep
 * @slow: chips that were found busy when the pace said that they were not
 * @unmended: chips that this update could not make read back right
 * @strikes: a measure of how many proofs have failed in a row
 * @lost: chips that are left out until they pass a test
 * @down: @lost as the last update left it
 * @retry_at: when to test @down again, in jiffies
 * @retry_ms: the wait that led to @retry_at
 * @watch_due: the next update makes sure that the chips are there
 * @refresh_due: and it refreshes a page
 * @refresh_page: the page that was refreshed last
 * @timeouts: how often a chip stayed busy
 * @recoveries: how often a lost chip was brought back
 * @lost_bytes: bytes that were found wrong after a proof had failed
 * @corrected_bytes: bytes that the refresh found wrong
 *
 * The owner fills in the first seven, and serialises all calls.
 */
struct ks0108_panel {
	struct device *dev;
	struct ks0108_bus bus;
	struct ks0108_chip *chips;
	unsigned int nr_chips;
	u32 busy_ns;
	bool readable;
	bool poll_each;

	struct ks0108_pace pace;
	bool listening;
	bool on;
	bool atomic;
	unsigned long slow;
	unsigned long unmended;
	unsigned int strikes;
	unsigned long lost;
	unsigned long down;
	unsigned long retry_at;
	unsigned int retry_ms;
	bool watch_due;
	bool refresh_due;
	unsigned int refresh_page;
	unsigned int timeouts;
	unsigned int recoveries;
	unsigned int lost_bytes;
	unsigned int corrected_bytes;
};

static inline unsigned long ks0108_all_chips(const struct ks0108_panel *panel)
{
	return GENMASK(panel->nr_chips - 1, 0);
}

static inline unsigned long ks0108_live_chips(const struct ks0108_panel *panel)
{
	return ks0108_all_chips(panel) & ~panel->lost;
}

static inline bool ks0108_panel_is_timed(const struct ks0108_panel *panel)
{
	return !READ_ONCE(panel->readable) || (panel->busy_ns && !READ_ONCE(panel->poll_each));
}

/* start.c */
void ks0108_panel_detect(struct ks0108_panel *panel);
void ks0108_panel_start(struct ks0108_panel *panel);
void ks0108_panel_start_reading(struct ks0108_panel *panel);
void ks0108_panel_stop(struct ks0108_panel *panel);
bool ks0108_panel_seize(struct ks0108_panel *panel);

/* panel.c */
void ks0108_panel_set_picture(struct ks0108_panel *panel, const u64 *columns);
void ks0108_panel_set_on(struct ks0108_panel *panel, bool on);
void ks0108_panel_plan_watch(struct ks0108_panel *panel);
void ks0108_panel_plan_refresh(struct ks0108_panel *panel);
int ks0108_panel_update(struct ks0108_panel *panel);

/* The rest are for panel.c and each other. burst.c: */
void ks0108_burst_write(struct ks0108_panel *panel);
unsigned long ks0108_burst_read(struct ks0108_panel *panel);

/* proof.c */
void ks0108_proof_send(struct ks0108_panel *panel);
void ks0108_proof_audit(struct ks0108_panel *panel, unsigned int page);

/* pace.c */
void ks0108_pace_blind(struct ks0108_panel *panel, u32 least);
void ks0108_pace_forget(struct ks0108_panel *panel);
void ks0108_pace_learn(struct ks0108_panel *panel);
bool ks0108_pace_watch(struct ks0108_panel *panel, unsigned int i);

/* health.c */
bool ks0108_health_any_answer(struct ks0108_panel *panel);
void ks0108_health_listen(struct ks0108_panel *panel, unsigned int i, u16 word);
void ks0108_health_check(struct ks0108_panel *panel, bool precharge);
void ks0108_health_ping(struct ks0108_panel *panel, unsigned int i);
unsigned long ks0108_health_revive(struct ks0108_panel *panel, unsigned long chips);
unsigned long ks0108_health_due(struct ks0108_panel *panel);
void ks0108_health_report(struct ks0108_panel *panel);

/* chip.c. Those that return a bool give the chip up if they fail. */
bool ks0108_chip_lose(struct ks0108_panel *panel, unsigned int i, const char *fault);
u64 ks0108_chip_ready_at(const struct ks0108_panel *panel, unsigned int i);
int ks0108_chip_status(struct ks0108_panel *panel, unsigned int i, u8 mask);
bool ks0108_chip_wait(struct ks0108_panel *panel, unsigned int i);
bool ks0108_chip_write(struct ks0108_panel *panel, unsigned int i, u16 word);
int ks0108_chip_read(struct ks0108_panel *panel, unsigned int i, u8 mask);
void ks0108_chip_outwait(const struct ks0108_panel *panel);
void ks0108_chip_yield(const struct ks0108_panel *panel);

#endif
