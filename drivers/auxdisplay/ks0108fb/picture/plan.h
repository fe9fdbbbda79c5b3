/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_PLAN_H
#define KS0108_PLAN_H

#include <linux/types.h>

#include "chip.h"

#define KS0108_UNKNOWN		0xff

/* Steps of a plan, other than a nine-bit word to write. */
#define KS0108_PLAN_DONE	(-1)
#define KS0108_PLAN_READ	0x200
#define KS0108_PLAN_COMPARE	(KS0108_PLAN_READ | 1)

/* A byte of a chip's RAM. */
struct ks0108_place {
	bool wanted;
	u8 page;
	u8 column;
};

/**
 * struct ks0108_plan - what a chip holds, and what is left to send it
 * @ram: its RAM as it will be once all is sent, a column a word, line 0 in bit 0
 * @todo: for each page, the columns of @ram that the chip may lack
 * @check: for each page, the columns that are to be read back
 * @hidden: rows that have no glass, the top one in bit 0; they may hold anything
 * @prove: write so that a missed strobe shows in the bytes that this puts in @check
 * @want_start: the start line that @ram is laid out for
 * @want_on: whether the display is to be on
 * @start: the chip's start line, or KS0108_UNKNOWN
 * @on: whether its display is on, or KS0108_UNKNOWN
 * @page: its page, or KS0108_UNKNOWN
 * @column: its column, or KS0108_UNKNOWN
 * @readdress: @column is only likely, so set it before the next byte
 * @again: a word to send a second time, or 0
 * @reading: the address was set for reading back
 * @fetched: the byte in its output register
 * @given: the byte that the latest read delivers
 */
struct ks0108_plan {
	u64 ram[KS0108_COLUMNS];
	u64 todo[KS0108_PAGES];
	u64 check[KS0108_PAGES];
	u64 hidden;
	bool prove;
	u8 want_start;
	bool want_on;
	u8 start;
	u8 on;
	u8 page;
	u8 column;
	bool readdress;
	u8 again;
	bool reading;
	struct ks0108_place fetched;
	struct ks0108_place given;
};

static inline u8 ks0108_plan_byte(const struct ks0108_plan *plan, unsigned int page, unsigned int x)
{
	return plan->ram[x] >> page * KS0108_PAGE_ROWS;
}

/* No data sheet says where the column goes after the last. */
static inline void ks0108_plan_advance(struct ks0108_plan *plan)
{
	plan->column = plan->column + 1 < KS0108_COLUMNS ? plan->column + 1 : KS0108_UNKNOWN;
}

/* plan.c */
void ks0108_plan_forget(struct ks0108_plan *plan);
void ks0108_plan_distrust(struct ks0108_plan *plan, unsigned long pages);
void ks0108_plan_distrust_corner(struct ks0108_plan *plan, unsigned int columns);
void ks0108_plan_picture(struct ks0108_plan *plan, const u64 *columns);
unsigned int ks0108_plan_count_todo(const struct ks0108_plan *plan);
int ks0108_plan_next(struct ks0108_plan *plan);

/* readback.c */
void ks0108_plan_suspect(struct ks0108_plan *plan, unsigned long pages);
int ks0108_plan_next_read(struct ks0108_plan *plan);
bool ks0108_plan_compare(struct ks0108_plan *plan, int byte);
int ks0108_plan_any_read(struct ks0108_plan *plan);
bool ks0108_plan_suspect_a_dot(struct ks0108_plan *plan);

#endif
