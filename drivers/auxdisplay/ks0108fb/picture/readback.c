// SPDX-License-Identifier: GPL-2.0-only
/*
 * Planning the fewest strobes that read back the bytes that a plan wants checked. No I/O.
 *
 * A read returns the byte that the previous read fetched, even if the address has been changed in
 * between. So the read that fetches one byte also delivers the byte before.
 */
#include <linux/bitmap.h>
#include <linux/limits.h>

#include "plan.h"

/* Reading past this many unwanted columns is no slower than turning the bus to set the column. */
#define KS0108_READ_THROUGH	3

/* Have @pages read back. The start line cannot be read, so have it sent again instead. */
void ks0108_plan_verify(struct ks0108_plan *plan, unsigned long pages)
{
	unsigned int page;

	plan->start = KS0108_UNKNOWN;
	for_each_set_bit(page, &pages, KS0108_PAGES)
		plan->check[page] = U64_MAX;
}

/* Returns the next step towards a read at any valid address: setting a column, or the read. */
int ks0108_plan_any_read(struct ks0108_plan *plan)
{
	if (plan->column == KS0108_UNKNOWN) {
		plan->column = 0;
		return KS0108_SET_COLUMN;
	}

	ks0108_plan_advance(plan);
	plan->readdress = true;

	return KS0108_PLAN_READ;
}

static int ks0108_plan_fetch(struct ks0108_plan *plan)
{
	u64 *check = &plan->check[plan->page];
	unsigned int x = plan->column;
	int step = ks0108_plan_any_read(plan);

	if (step != KS0108_PLAN_READ)
		return step;

	plan->given = plan->fetched;
	plan->fetched = (struct ks0108_place){ *check & BIT_ULL(x), plan->page, x };
	*check &= ~BIT_ULL(x);

	return plan->given.valid ? KS0108_PLAN_COMPARE : KS0108_PLAN_READ;
}

/**
 * ks0108_plan_next_read() - take the next step of reading back off a plan
 * @plan: the chip's plan, which then counts the step as done
 *
 * Return: a word to write, KS0108_PLAN_READ, KS0108_PLAN_COMPARE for a read whose
 * result goes to ks0108_plan_compare(), or KS0108_PLAN_DONE.
 */
int ks0108_plan_next_read(struct ks0108_plan *plan)
{
	unsigned int page = 0, x;

	while (page < KS0108_PAGES && !plan->check[page])
		page++;

	if (page == KS0108_PAGES && plan->fetched.valid)
		return ks0108_plan_fetch(plan);
	if (page == KS0108_PAGES) {
		/* Nothing checks that the proof's own page instruction arrived, so distrust it. */
		if (plan->reading)
			plan->page = KS0108_UNKNOWN;
		plan->reading = false;
		return KS0108_PLAN_DONE;
	}

	/* The writes may have gone to a wrong address, so set the address anew before reading. */
	if (!plan->reading || plan->page != page) {
		plan->reading = true;
		plan->page = page;
		plan->column = KS0108_UNKNOWN;
		return KS0108_SET_PAGE | page;
	}

	x = __ffs64(plan->check[page]);
	if (plan->column > x || x - plan->column > KS0108_READ_THROUGH) {
		plan->column = x;
		return KS0108_SET_COLUMN | x;
	}

	return ks0108_plan_fetch(plan);
}

/*
 * Compare @byte, which the latest read delivered, with what the chip should hold. Returns true if
 * it is right. A wrong byte is marked to be written again.
 */
bool ks0108_plan_compare(struct ks0108_plan *plan, int byte)
{
	struct ks0108_place at = plan->given;
	bool right = byte == ks0108_plan_byte(plan, at.page, at.column);

	plan->todo[at.page] &= ~BIT_ULL(at.column);
	plan->todo[at.page] |= (u64)!right << at.column;

	return right;
}

/*
 * Find the leftmost byte of the picture that has a dot on. If the picture is empty, the result is
 * page 0 and column 0, marked as not valid.
 */
struct ks0108_place ks0108_plan_find_dot(const struct ks0108_plan *plan)
{
	unsigned int x;

	for (x = 0; x < KS0108_COLUMNS; x++)
		if (plan->ram[x])
			return (struct ks0108_place){
				true, __ffs64(plan->ram[x]) / KS0108_PAGE_ROWS, x
			};

	return (struct ks0108_place){ };
}

/* Have one byte read back that has a dot on. Returns false if the picture is empty. */
bool ks0108_plan_verify_a_dot(struct ks0108_plan *plan)
{
	struct ks0108_place dot = ks0108_plan_find_dot(plan);

	plan->check[dot.page] |= (u64)dot.valid << dot.column;

	return dot.valid;
}
