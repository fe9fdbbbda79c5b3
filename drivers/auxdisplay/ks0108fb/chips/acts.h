/* SPDX-License-Identifier: GPL-2.0-only */
/* What can be done to chips. Each act returns what it saw, and leaves the judging to trust.c. */
#ifndef KS0108_ACTS_H
#define KS0108_ACTS_H

#include <linux/bitmap.h>

#include "bus/bus.h"
#include "picture/plan.h"
#include "trust.h"

#define KS0108_TIMEOUT_NS	(16 * KS0108_SLOWEST_BUSY_NS)

/**
 * struct ks0108_chip - one KS0108
 * @bus: the bus that it is on
 * @number: its place there, from 0
 * @strobed: when it was last made busy, or 0 if it has been seen ready since
 * @trust: how it is driven
 * @plan: what it holds and what it is to hold
 */
struct ks0108_chip {
	struct ks0108_bus *bus;
	unsigned int number;
	u64 strobed;
	struct ks0108_trust trust;
	struct ks0108_plan plan;
};

static inline u64 ks0108_chip_ready_at(const struct ks0108_chip *chip)
{
	return chip->strobed + chip->trust.pace_ns;
}

/* strobe.c */
int ks0108_chip_strobe(struct ks0108_chip *chip, int step, u64 not_before);
enum ks0108_sight ks0108_chip_poll(struct ks0108_chip *chip, u8 *status);
enum ks0108_sight ks0108_chip_wait(struct ks0108_chip *chip);

/* burst.c. @which is a mask of @chips, and @seen has an entry for each chip. */
void ks0108_burst_write(struct ks0108_chip *chips, unsigned long which, enum ks0108_sight *seen);
void ks0108_burst_read(struct ks0108_chip *chips, unsigned long which, enum ks0108_sight *seen);

/* exam.c */
struct ks0108_seen ks0108_exam_echo(struct ks0108_chip *chip);
struct ks0108_seen ks0108_exam(struct ks0108_chip *chip, unsigned int width);
int ks0108_exam_listen(struct ks0108_chip *chip);

/* survey.c */
struct ks0108_seen ks0108_survey(struct ks0108_chip *chip, unsigned int nr_chips);
enum ks0108_sight ks0108_survey_again(struct ks0108_chip *chip);

#endif
