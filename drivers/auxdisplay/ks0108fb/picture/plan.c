// SPDX-License-Identifier: GPL-2.0-only
/* Planning the fewest writes that change what one chip holds into a new picture. No I/O. */
#include <linux/bitmap.h>
#include <linux/limits.h>
#include <linux/string.h>

#include "plan.h"

/*
 * A chip's start line scrolls its picture, so a new start line can save many writes. The limits
 * below are in writes. A change that takes no more than this is sent without a search for one.
 */
#define KS0108_SEARCH_ABOVE	32
/* A new start line is used only if it saves more than this many writes. */
#define KS0108_MOVE_PENALTY	4
/*
 * A start line inside a page must save more still, because each text cell that is drawn later then
 * straddles two pages. This penalty exceeds KS0108_MOVE_PENALTY, so that a chip returns to a page
 * boundary when that takes no extra writes.
 */
#define KS0108_SKEW_PENALTY	8
#define KS0108_SKEW_FRACTION	16

#define KS0108_EACH_BYTE(x)	(0x0101010101010101ULL * (x))

/* Have the start line, the address and @pages sent again, whatever the chip seems to hold. */
void ks0108_plan_rewrite(struct ks0108_plan *plan, unsigned long pages)
{
	unsigned int page;

	plan->start = KS0108_UNKNOWN;
	plan->page = KS0108_UNKNOWN;
	plan->column = KS0108_UNKNOWN;
	plan->again = 0;
	plan->reading = false;
	plan->fetched.valid = false;
	for_each_set_bit(page, &pages, KS0108_PAGES)
		plan->todo[page] = U64_MAX;
}

/*
 * Assume nothing about the chip, and have everything sent again. The usual proof relies on knowing
 * the old bytes, so here the proof must read back all of the RAM.
 */
void ks0108_plan_forget(struct ks0108_plan *plan)
{
	ks0108_plan_rewrite(plan, KS0108_ALL_PAGES);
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

/* Returns a word that has 1 in each byte where @word is not 0, and 0 in the other bytes. */
static u64 ks0108_nonzero_bytes(u64 word)
{
	u64 low = KS0108_EACH_BYTE(0x7f);

	return (((word & low) + low) | word) >> 7 & KS0108_EACH_BYTE(1);
}

/*
 * Count the writes needed to show @columns at start line @start. Each byte of the sums counts for
 * one page, so that all pages are counted at once.
 */
static unsigned int ks0108_plan_cost(const struct ks0108_plan *plan, const u64 *columns,
				     unsigned int start)
{
	u64 shown = ~rol64(plan->hidden, start), left = 0, sums = 0;
	unsigned int x, cost = 0;

	for (x = 0; x < KS0108_COLUMNS; x++) {
		u64 dots = (rol64(columns[x], start) ^ plan->ram[x]) & shown;
		u64 differ = ks0108_nonzero_bytes(dots);

		/* Each changed byte takes a write, and each run one more for its address. */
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
 * The proof reads back only the last byte of each run of writes: if a strobe is missed, the later
 * bytes land too far left, and the last byte keeps its old value. But if the chip misses the
 * instruction that sets the column, the run starts at column @old instead. Returns true if the run
 * might then cover its last byte all the same, which could hide the loss from the proof.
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
		/* The proof cannot read the start line back, so send it twice. */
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
