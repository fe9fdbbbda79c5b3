/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DIAGNOSE_H
#define DIAGNOSE_H

#include "wiring/bus.h"

struct panel {
	int chips;
	unsigned int selects[MAX_CHIPS];	/* the CS levels for each chip */
	const struct params *params;		/* those that give its chips and their selects */
};

/* If diagnose_wiring() or diagnose_ram() fails, diagnose_explain() prints why. */
bool diagnose_wiring(struct bus *bus, struct panel *panel);
bool diagnose_ram(struct bus *bus, const struct panel *panel);
void diagnose_explain(struct bus *bus);

int diagnose_busy_us(struct bus *bus, const struct panel *panel);

#endif
