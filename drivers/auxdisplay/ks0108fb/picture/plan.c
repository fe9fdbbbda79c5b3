// SPDX-License-Identifier: GPL-2.0-only
/* The fewest writes that take one chip from what it holds to a picture. No I/O. */
#include <linux/bitmap.h>
#include <linux/limits.h>
#include <linux/string.h>

#include "plan.h"

/* The rest are counts of writes. A change this small is sent as it is. */
#define KS0108_SEARCH_ABOVE	32
/* What a new start line must save. */
#define KS0108_MOVE_PENALTY	4
/*
 * More for one inside a page, which makes each later text cell straddle two.
 * It exceeds the first, so a chip returns to a page boundary when that is free.
 */
#define KS0108_SKEW_PENALTY	8
#define KS0108_SKEW_FRACTION	16

#define KS0108_EACH_BYTE(x)	(0x0101010101010101ULL * (x))

/* Have the registers and these pages sent again, whatever the chip seems to hold. */
void ks0108_plan_distrust(struct ks0108_plan *plan, unsigned long pages)
{
	unsigned int page;

	plan->start = KS0108_UNKNOWN;
	plan->page = KS0108_UNKNOWN;
	plan->column = KS0108_UNKNOWN;
	plan->again = 0;
	plan->reading = false;
	plan->fetched.wanted = false;
	for_each_set_bit(page, &pages, KS0108_PAGES)
		plan->todo[page] = U64_MAX;
}

/* The same for the registers, and for the first columns of the first page. */
void ks0108_plan_distrust_corner(struct ks0108_plan *plan, unsigned int columns)
{
	ks0108_plan_distrust(plan, 0);
	plan->todo[0] |= GENMASK_ULL(columns - 1, 0);
}

/* Assume nothing about the chip. Its old bytes are unknown, so only reading all is a proof. */
void ks0108_plan_forget(struct ks0108_plan *plan)
{
	ks0108_plan_distrust(plan, GENMASK(KS0108_PAGES - 1, 0));
	memset64(plan->check, U64_MAX, KS0108_PAGES);
	plan->on = KS0108_UNKNOWN;
}

unsigned int ks0108_plan_count_todo(const struct ks0108_plan *plan)
{
	unsigned int page, count = 0;

	for (page = 0; page < KS0108_PAGES; page++)
		count += hweight64(plan->todo[page]);

	return count;
}

/* 1 in each byte of @word that is not 0. */
static u64 ks0108_nonzero_bytes(u64 word)
{
	u64 low = KS0108_EACH_BYTE(0x7f);

	return (((word & low) + low) | word) >> 7 & KS0108_EACH_BYTE(1);
}

/* The writes needed to show @columns at a start line, counted for all pages at once. */
static unsigned int ks0108_plan_cost(const struct ks0108_plan *plan, const u64 *columns,
				     unsigned int start)
{
	u64 shown = ~rol64(plan->hidden, start), left = 0, sums = 0;
	unsigned int x, cost = 0;

	for (x = 0; x < KS0108_COLUMNS; x++) {
		u64 dots = (rol64(columns[x], start) ^ plan->ram[x]) & shown;
		u64 differ = ks0108_nonzero_bytes(dots);

		/* A write for each byte, and one to address each run of them. */
		sums += differ + (differ & ~left);
		left = differ;
	}

	for (sums += ks0108_nonzero_bytes(sums); sums; sums >>= BITS_PER_BYTE)
		cost += sums & 0xff;

	return cost;
}

static unsigned int ks0108_plan_best_start(const struct ks0108_plan *plan, const u64 *columns)
{
	unsigned int now = plan->want_start, best = now;
	unsigned int least = ks0108_plan_cost(plan, columns, now);
	unsigned int skew = KS0108_SKEW_PENALTY + least / KS0108_SKEW_FRACTION;
	unsigned int start;

	if (least <= KS0108_SEARCH_ABOVE)
		return now;

	if (now % KS0108_PAGE_ROWS)
		least += skew;

	for (start = 0; start < KS0108_ROWS; start++) {
		unsigned int cost = KS0108_MOVE_PENALTY + (start % KS0108_PAGE_ROWS ? skew : 0);

		if (cost >= least)
			continue;

		cost += ks0108_plan_cost(plan, columns, start);
		if (cost < least) {
			least = cost;
			best = start;
		}
	}

	return best;
}

/**
 * ks0108_plan_picture() - set the picture that the chip is to show
 * @plan: the chip's plan; writes still left from an earlier picture are kept
 * @columns: its 64 columns, the top dot in bit 0
 */
void ks0108_plan_picture(struct ks0108_plan *plan, const u64 *columns)
{
	unsigned int x;
	u64 shown;

	plan->want_start = ks0108_plan_best_start(plan, columns);
	shown = ~rol64(plan->hidden, plan->want_start);

	for (x = 0; x < KS0108_COLUMNS; x++) {
		u64 differ = (rol64(columns[x], plan->want_start) ^ plan->ram[x]) & shown;
		u64 *todo;

		plan->ram[x] ^= differ;
		for (todo = plan->todo; differ; todo++, differ >>= KS0108_PAGE_ROWS)
			if (differ & 0xff)
				*todo |= BIT_ULL(x);
	}
}

/*
 * A run of bytes is proven by its last: if a strobe is missed, the rest land too far
 * left, and that byte keeps its old value. If the column is what was missed, the run
 * starts at the old one. Returns true if from there it might cover that last byte.
 */
static bool ks0108_plan_could_hide(unsigned int old, u64 todo)
{
	unsigned int first = __ffs64(todo);
	u64 gaps = ~(todo >> first);
	unsigned int length = gaps ? __ffs64(gaps) : KS0108_COLUMNS;

	return old > first && (old < first + length || old + length > KS0108_COLUMNS);
}

static int ks0108_plan_next_in_page(struct ks0108_plan *plan)
{
	u64 *todo = &plan->todo[plan->page];
	unsigned int x = plan->column;

	if (x == KS0108_UNKNOWN || !(*todo & BIT_ULL(x)) || plan->readdress) {
		plan->readdress = false;
		plan->column = __ffs64(*todo);
		if (plan->prove && ks0108_plan_could_hide(x, *todo))
			plan->again = KS0108_SET_COLUMN | plan->column;
		return KS0108_SET_COLUMN | plan->column;
	}

	*todo &= ~BIT_ULL(x);
	if (plan->prove && !(*todo >> x & 2))
		plan->check[plan->page] |= BIT_ULL(x);
	ks0108_plan_advance(plan);

	return KS0108_DATA | ks0108_plan_byte(plan, plan->page, x);
}

/**
 * ks0108_plan_next() - take the next write off a plan
 * @plan: the chip's plan, which then counts the write as done
 *
 * The display goes off first and on last, so that stale RAM is never shown.
 *
 * Return: the nine-bit word, or KS0108_PLAN_DONE.
 */
int ks0108_plan_next(struct ks0108_plan *plan)
{
	unsigned int page, again = plan->again;

	plan->again = 0;
	if (again)
		return again;

	if (!plan->want_on && plan->on) {
		plan->on = false;
		return KS0108_DISPLAY_OFF;
	}

	if (plan->start != plan->want_start) {
		plan->start = plan->want_start;
		/* It cannot be read back. */
		if (plan->prove)
			plan->again = KS0108_SET_START | plan->start;
		return KS0108_SET_START | plan->start;
	}

	if (plan->page != KS0108_UNKNOWN && plan->todo[plan->page])
		return ks0108_plan_next_in_page(plan);

	for (page = 0; page < KS0108_PAGES; page++) {
		if (plan->todo[page]) {
			plan->page = page;
			return KS0108_SET_PAGE | page;
		}
	}

	if (plan->on != plan->want_on) {
		plan->on = true;
		return KS0108_DISPLAY_ON;
	}

	return KS0108_PLAN_DONE;
}
