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

/* A byte of a chip's RAM, or with @valid false, none. */
struct ks0108_place {
	bool valid;
	u8 page;
	u8 column;
};

/**
 * struct ks0108_plan - what a chip holds, and what is left to send it
 * @ram: its RAM as it will be once all is sent, a column in each word, line 0 in bit 0
 * @todo: for each page, a mask of the columns that are still to be written
 * @check: for each page, a mask of the columns that are to be read back
 * @hidden: the rows that have no glass, the top one in bit 0; they may hold anything
 * @prove: plan the proof: put bytes in @check that will be wrong if any write is lost
 * @want_start: the start line that @ram is laid out for
 * @want_on: whether the display is to be on
 * @start: the chip's start line, or KS0108_UNKNOWN
 * @on: whether its display is on, or KS0108_UNKNOWN
 * @page: the page that it is at, or KS0108_UNKNOWN
 * @column: the column that it is at, or KS0108_UNKNOWN
 * @readdress: reads have moved @column, which nothing has proved, so set it before writing
 * @again: an instruction to send a second time, or 0
 * @reading: the address was set for reading back
 * @fetched: the byte that waits in the chip's output register, if it is to be compared
 * @given: the byte that the latest read delivers, if it is to be compared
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
void ks0108_plan_rewrite(struct ks0108_plan *plan, unsigned long pages);
void ks0108_plan_picture(struct ks0108_plan *plan, const u64 *columns);
unsigned int ks0108_plan_count_todo(const struct ks0108_plan *plan);
int ks0108_plan_next(struct ks0108_plan *plan);

/* readback.c */
void ks0108_plan_verify(struct ks0108_plan *plan, unsigned long pages);
int ks0108_plan_next_read(struct ks0108_plan *plan);
bool ks0108_plan_compare(struct ks0108_plan *plan, int byte);
int ks0108_plan_any_read(struct ks0108_plan *plan);
struct ks0108_place ks0108_plan_find_dot(const struct ks0108_plan *plan);
bool ks0108_plan_verify_a_dot(struct ks0108_plan *plan);

/* The chip has had strobes that are not in its plan, so have its registers set again. */
static inline void ks0108_plan_forget_address(struct ks0108_plan *plan)
{
	ks0108_plan_rewrite(plan, 0);
}

#endif
