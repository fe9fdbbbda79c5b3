/* SPDX-License-Identifier: GPL-2.0-only */
/* What the suites share. */
#ifndef KS0108_TEST_HELPERS_H
#define KS0108_TEST_HELPERS_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "model/model.h"

#define TEST_START_NS	1000000
#define TEST_OUTPUTS	(BIT(SIG_RS) | BIT(SIG_RW) | BIT(SIG_E) | SIG_CS)

static inline void *test_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

/* A strobe with room to spare around each edge. Returns what was on the data lines. */
static inline u8 test_strobe(struct model *m, u64 *now, u32 levels)
{
	u32 driven = levels & BIT(SIG_RW) ? TEST_OUTPUTS : TEST_OUTPUTS | SIG_DB;
	u8 byte = 0;
	int i;

	model_drive(m, *now += 1000, driven, levels);
	model_drive(m, *now += 1000, driven, levels | BIT(SIG_E));
	*now += 1000;
	for (i = 0; i < 8; i++)
		byte |= model_sample(m, *now, SIG_DB0 + i) << i;
	model_drive(m, *now, driven, levels);

	return byte;
}

/* Write nine bits to the first chip, once it is surely ready. */
static inline void test_write(struct model *m, u64 *now, u16 word)
{
	*now += m->config.busy_ns;
	test_strobe(m, now, BIT(SIG_CS1) | word);
}

/* One column of a chip's glass, the top dot in bit 0. */
static inline u64 test_glass(const struct model *m, int chip, int x)
{
	u64 dots = 0;
	int y;

	for (y = 0; m->view.on[chip] && y < 64; y++) {
		int line = (y + m->view.start[chip]) % 64;

		dots |= (u64)(m->view.ram[chip][line / 8][x] >> line % 8 & 1) << y;
	}

	return dots;
}

static inline void test_expect_glass(struct kunit *test, const struct model *m, const u64 *columns)
{
	int x;

	for (x = 0; x < m->config.chips * 64; x++)
		KUNIT_ASSERT_EQ_MSG(test, test_glass(m, x / 64, x % 64), columns[x],
				    "column %d", x);
}

/* No violation but @kind, and that at least once; MODEL_VIOLATIONS for none at all. */
static inline void test_expect_only(struct kunit *test, const struct model *m, int kind)
{
	int i;

	for (i = 0; i < MODEL_VIOLATIONS; i++)
		KUNIT_EXPECT_EQ_MSG(test, !!m->view.violations[i], i == kind, "violation %d", i);
}

#endif
