/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_REPORT_H
#define KS0108_REPORT_H

#include "acts.h"

struct device;

enum ks0108_health {
	KS0108_POLLING,
	KS0108_TIMED,
	KS0108_NOT_ANSWERING,
};

/**
 * struct ks0108_report - what sysfs and the log tell of a panel. It is read without a lock.
 * @dev: for the log
 * @health: as the last update left it
 * @pace_ns: the longest of any chip, or 0 if one is polled
 * @timeouts: how often a chip stayed busy
 * @recoveries: how often a blind chip or the expander was brought back
 * @lost_bytes: bytes that were found wrong after a proof had failed
 * @corrected_bytes: bytes that the refresh found wrong
 * @outage: how bad the log has said that things are
 * @said: the remarks that it has made
 */
struct ks0108_report {
	struct device *dev;
	enum ks0108_health health;
	u32 pace_ns;
	unsigned int timeouts;
	unsigned int recoveries;
	unsigned int lost_bytes;
	unsigned int corrected_bytes;
	unsigned int outage;
	unsigned long said;
};

void ks0108_report_restored(struct ks0108_report *report, const struct ks0108_bus *bus);
int ks0108_report_update(struct ks0108_report *report, const struct ks0108_chip *chips,
			 unsigned int count, const struct ks0108_rules *rules, bool heard);

#endif
