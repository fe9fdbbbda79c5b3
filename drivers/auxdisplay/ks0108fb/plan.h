/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PLAN_H
#define KS0108_PLAN_H

#include <linux/types.h>

#include "chip.h"

#define KS0108_UNKNOWN		0xff
#define KS0108_PLAN_DONE	(-1)

/**
 * struct ks0108_plan - what a chip holds, and what is left to send it
 * @ram: its RAM as it will be once all is sent, a column a word, line 0 in bit 0
 * @todo: for each page, the columns of @ram that the chip may lack
 * @want_start: the start line that @ram is laid out for
 * @want_on: whether the display is to be on
 * @start: the chip's start line, or KS0108_UNKNOWN
 * @on: whether its display is on, or KS0108_UNKNOWN
 * @page: its page, or KS0108_UNKNOWN
 * @column: its column, or KS0108_UNKNOWN
 */
struct ks0108_plan {
	u64 ram[KS0108_COLUMNS];
	u64 todo[KS0108_PAGES];
	u8 want_start;
	bool want_on;
	u8 start;
	u8 on;
	u8 page;
	u8 column;
};

void ks0108_plan_forget(struct ks0108_plan *plan);
void ks0108_plan_distrust(struct ks0108_plan *plan, unsigned long pages);
void ks0108_plan_picture(struct ks0108_plan *plan, const u64 *columns);
int ks0108_plan_next(struct ks0108_plan *plan);

#endif
