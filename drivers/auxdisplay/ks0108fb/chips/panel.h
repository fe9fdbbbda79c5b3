/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PANEL_H
#define KS0108_PANEL_H

#include "acts.h"
#include "report.h"

/**
 * struct ks0108_panel - the chips on one bus
 * @bus: the bus
 * @chips: left to right, the top row first
 * @nr_chips: how many of @chips there are
 * @rules: for judging them
 * @readable: there is an R/W line that may be raised
 * @report: what is told of the panel
 * @heard: some chip has answered a read
 * @on: the display is to be on
 * @switching: the next burst switches a display on or off
 * @watch_due: the next update makes sure that the chips are there
 * @refresh_due: and it refreshes a page
 * @refresh_page: the page that was refreshed last
 * @doubted: chips whose proof has failed in this update
 *
 * The owner fills in the first five and the report's device, and serialises all calls.
 */
struct ks0108_panel {
	struct ks0108_bus bus;
	struct ks0108_chip *chips;
	unsigned int nr_chips;
	struct ks0108_rules rules;
	bool readable;

	struct ks0108_report report;
	bool heard;
	bool on;
	bool switching;
	bool watch_due;
	bool refresh_due;
	unsigned int refresh_page;
	unsigned long doubted;
};

#define ks0108_for_each_chip(chip, panel) \
	for (chip = (panel)->chips; chip < (panel)->chips + (panel)->nr_chips; chip++)

/* start.c */
void ks0108_panel_start(struct ks0108_panel *panel);
void ks0108_panel_stop(struct ks0108_panel *panel);
bool ks0108_panel_seize(struct ks0108_panel *panel);

/* panel.c */
void ks0108_panel_set_picture(struct ks0108_panel *panel, const u64 *columns);
void ks0108_panel_set_on(struct ks0108_panel *panel, bool on);
void ks0108_panel_plan_refresh(struct ks0108_panel *panel);
bool ks0108_panel_examine(struct ks0108_panel *panel, struct ks0108_chip *chip);
bool ks0108_panel_retry_at(const struct ks0108_panel *panel, unsigned long *when);
void ks0108_panel_restore(struct ks0108_panel *panel, bool reset);
void ks0108_panel_write(struct ks0108_panel *panel);
int ks0108_panel_update(struct ks0108_panel *panel);

#endif
