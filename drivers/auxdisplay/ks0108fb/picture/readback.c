// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fewest strobes that read back the bytes that a plan doubts. No I/O.
 *
 * A read gives the byte that the one before fetched, wherever the address has
 * moved since. So the read that fetches one byte also delivers the last.
 */
#include <linux/bitmap.h>
#include <linux/limits.h>

#include "plan.h"

/* Reading past this many columns is no slower than turning the bus to set one. */
#define KS0108_READ_THROUGH	3

/* Have these pages read back, and the start line, which cannot be read, sent again. */
void ks0108_plan_suspect(struct ks0108_plan *plan, unsigned long pages)
{
	unsigned int page;

	plan->start = KS0108_UNKNOWN;
	for_each_set_bit(page, &pages, KS0108_PAGES)
		plan->check[page] = U64_MAX;
}

/* The next step towards a read from any valid address. */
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

	return plan->given.wanted ? KS0108_PLAN_COMPARE : KS0108_PLAN_READ;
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

	if (page == KS0108_PAGES && plan->fetched.wanted)
		return ks0108_plan_fetch(plan);
	if (page == KS0108_PAGES) {
		/* No proof covers a proof's own addresses. */
		if (plan->reading)
			plan->page = KS0108_UNKNOWN;
		plan->reading = false;
		return KS0108_PLAN_DONE;
	}

	/* The address that the writes used is among the things in doubt. */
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

/* Returns true if the chip holds the right byte there. If not, it is to be written again. */
bool ks0108_plan_compare(struct ks0108_plan *plan, int byte)
{
	struct ks0108_place at = plan->given;
	bool right = byte == ks0108_plan_byte(plan, at.page, at.column);

	plan->todo[at.page] &= ~BIT_ULL(at.column);
	plan->todo[at.page] |= (u64)!right << at.column;

	return right;
}

/* Have a byte read back that is not 0. Returns false if the picture has none. */
bool ks0108_plan_suspect_a_dot(struct ks0108_plan *plan)
{
	unsigned int x;

	for (x = 0; x < KS0108_COLUMNS; x++) {
		if (plan->ram[x]) {
			plan->check[__ffs64(plan->ram[x]) / KS0108_PAGE_ROWS] |= BIT_ULL(x);
			return true;
		}
	}

	return false;
}
