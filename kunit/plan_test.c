// SPDX-License-Identifier: GPL-2.0-only
/* Plans for one chip, played into the model. */
#include "helpers.h"

#include "picture/plan.c"
#include "picture/readback.c"

struct rig {
	struct ks0108_plan plan;
	struct model model;
	struct rnd_state random;
	u64 picture[64];
	u64 now;
};

static u32 any(struct rig *rig, u32 limit)
{
	return prandom_u32_state(&rig->random) % limit;
}

/* Plan the picture and play at most @limit writes. */
static int play(struct rig *rig, int limit)
{
	int word, writes;

	ks0108_plan_picture(&rig->plan, rig->picture);
	for (writes = 0; writes < limit; writes++) {
		word = ks0108_plan_next(&rig->plan);
		if (word == KS0108_PLAN_DONE)
			break;
		test_write(&rig->model, &rig->now, word);
	}

	return writes;
}

static int show(struct kunit *test)
{
	struct rig *rig = test->priv;
	int writes = play(rig, INT_MAX);

	test_expect_glass(test, &rig->model, rig->picture);
	test_expect_only(test, &rig->model, MODEL_VIOLATIONS);
	KUNIT_EXPECT_EQ(test, rig->model.view.noise_shown, 0);

	return writes;
}

/* Up, or down if @rows is negative. The new rows differ from those that left. */
static void scroll(struct rig *rig, int rows)
{
	u64 fresh = rows > 0 ? ~(U64_MAX >> rows) : ~(U64_MAX << -rows);
	int x;

	for (x = 0; x < 64; x++)
		rig->picture[x] = ror64(rig->picture[x], rows & 63) ^ fresh;
}

/* A chip that shows noise, and whose column is past the end. */
static int rig_init(struct kunit *test)
{
	struct rig *rig = test_alloc(test, sizeof(*rig));

	test->priv = rig;
	rig->now = TEST_START_NS;
	model_init(&rig->model, &(struct model_config){ .chips = 1, .busy_ns = 8000 }, 0);
	prandom_seed_state(&rig->random, 2);
	prandom_bytes_state(&rig->random, rig->picture, sizeof(rig->picture));
	rig->plan.want_on = true;
	ks0108_plan_forget(&rig->plan);
	KUNIT_EXPECT_EQ(test, show(test), 1 + 8 * 66 + 1);

	return 0;
}

static void only_differences_are_sent(struct kunit *test)
{
	struct rig *rig = test->priv;
	int x;

	KUNIT_EXPECT_EQ(test, show(test), 0);

	for (x = 8; x < 16; x++)
		rig->picture[x] ^= 0xff00;
	KUNIT_EXPECT_EQ(test, show(test), 10);

	/* The chip's address is already there. */
	rig->picture[16] ^= 0x100;
	KUNIT_EXPECT_EQ(test, show(test), 1);
	rig->picture[40] ^= 0x100;
	KUNIT_EXPECT_EQ(test, show(test), 2);
	rig->picture[41] ^= 1;
	KUNIT_EXPECT_EQ(test, show(test), 2);

	for (x = 0; x < 64; x++)
		rig->picture[x] ^= U64_MAX;
	KUNIT_EXPECT_LE(test, show(test), 8 * 66);
}

static const int scrolls[] = { 1, 2, 3, 4, 5, 6, 7, 8, -1, -8 };

KUNIT_ARRAY_PARAM(scroll, scrolls, NULL);

static void scroll_costs_one_page(struct kunit *test)
{
	struct rig *rig = test->priv;
	int rows = *(const int *)test->param_value;

	scroll(rig, rows);
	/* The start line, the page unless it is the last one written, the column, the data. */
	KUNIT_EXPECT_EQ(test, show(test), rows > 0 ? 67 : 66);
	KUNIT_EXPECT_EQ(test, rig->model.view.start[0], rows & 63);
}

static void small_change_stays_put(struct kunit *test)
{
	struct rig *rig = test->priv;
	int start;

	memset64(rig->picture, 0, 64);
	memset64(rig->picture, 0xff, 8);
	show(test);
	start = rig->model.view.start[0];

	/* One write to the start line would do, and would jolt the whole chip. */
	memset64(rig->picture, 0xff00, 8);
	show(test);
	KUNIT_EXPECT_EQ(test, rig->model.view.start[0], start);
}

static void new_picture_returns_to_a_page_boundary(struct kunit *test)
{
	struct rig *rig = test->priv;

	scroll(rig, 3);
	show(test);
	prandom_bytes_state(&rig->random, rig->picture, sizeof(rig->picture));
	KUNIT_EXPECT_LE(test, show(test), 1 + 8 * 66);
	KUNIT_EXPECT_EQ(test, rig->model.view.start[0] % 8, 0);
}

static void mutate(struct rig *rig)
{
	int x = any(rig, 64), end = x + any(rig, 65 - x);
	u64 rows = (U64_MAX >> any(rig, 64)) << any(rig, 64);

	switch (any(rig, 6)) {
	case 0:
		prandom_bytes_state(&rig->random, rig->picture + x, (end - x) * sizeof(u64));
		break;
	case 1:
		scroll(rig, (int)any(rig, 127) - 63);
		break;
	case 2:
		for (; x < end; x++)
			rig->picture[x] &= ~rows;
		break;
	case 3:
		for (; x < end; x++)
			rig->picture[x] ^= rows;
		break;
	case 4:
		rig->picture[x] ^= BIT_ULL(any(rig, 64));
		break;
	default:
		ks0108_plan_rewrite(&rig->plan, any(rig, 256));
	}
}

/* Some plans are cut short by the next picture. */
static void any_sequence_ends_in_the_last_picture(struct kunit *test)
{
	struct rig *rig = test->priv;
	int round;

	for (round = 0; round < 1500; round++) {
		mutate(rig);
		if (any(rig, 3))
			KUNIT_ASSERT_LE(test, show(test), 1 + 8 * 66);
		else
			play(rig, any(rig, 100));
	}
	show(test);
}

/* Play one step, or with @missed lose it. Returns false if a byte was not as expected. */
static bool play_step(struct rig *rig, int step, bool missed)
{
	u32 select = missed ? 0 : BIT(SIG_CS1);
	u8 byte;

	rig->now += rig->model.config.busy_ns;
	if (!(step & KS0108_PLAN_READ)) {
		test_strobe(&rig->model, &rig->now, select | step);
		return true;
	}

	byte = test_strobe(&rig->model, &rig->now, select | BIT(SIG_RW) | BIT(SIG_RS));
	return step != KS0108_PLAN_COMPARE || ks0108_plan_compare(&rig->plan, byte);
}

/* Write and prove, less the strobe after @miss others. Returns their number, or -1 on a doubt. */
static int play_proven(struct rig *rig, int miss)
{
	bool proven = true;
	int step, n = 0;

	while ((step = ks0108_plan_next(&rig->plan)) != KS0108_PLAN_DONE)
		play_step(rig, step, n++ == miss);
	while ((step = ks0108_plan_next_read(&rig->plan)) != KS0108_PLAN_DONE)
		proven &= play_step(rig, step, n++ == miss);

	return proven ? n : -1;
}

/* Plain areas are the hard case: a run that lands in the wrong place can look right. */
static void no_missed_strobe_passes_the_proof(struct kunit *test)
{
	struct rig *rig = test->priv, *before = test_alloc(test, sizeof(*before));
	int round, miss, strobes, doubts = 0;

	rig->plan.prove = true;
	memset64(rig->picture, 0, 64);
	ks0108_plan_picture(&rig->plan, rig->picture);
	KUNIT_ASSERT_GT(test, play_proven(rig, -1), 0);

	for (round = 0; round < 60; round++) {
		int x = any(rig, 64), end = round % 4 ? x + 1 + any(rig, min(24, 64 - x)) : 64;
		u64 rows = 0x7ffULL << any(rig, 54);

		if (round % 20 == 19)
			scroll(rig, 8);
		for (; round % 20 != 19 && x < end; x++)
			rig->picture[x] ^= round % 3 || any(rig, 4) ? rows : 0;
		ks0108_plan_picture(&rig->plan, rig->picture);

		*before = *rig;
		strobes = play_proven(rig, -1);
		KUNIT_ASSERT_GE(test, strobes, 0);
		test_expect_only(test, &rig->model, MODEL_VIOLATIONS);
		for (miss = 0; miss < strobes; miss++) {
			*rig = *before;
			if (play_proven(rig, miss) < 0)
				doubts++;
			else
				test_expect_glass(test, &rig->model, rig->picture);
		}
		*rig = *before;
		play_proven(rig, -1);
	}
	KUNIT_EXPECT_GT(test, doubts, 1000);
}

static struct kunit_case plan_cases[] = {
	KUNIT_CASE(only_differences_are_sent),
	KUNIT_CASE_PARAM(scroll_costs_one_page, scroll_gen_params),
	KUNIT_CASE(small_change_stays_put),
	KUNIT_CASE(new_picture_returns_to_a_page_boundary),
	KUNIT_CASE(any_sequence_ends_in_the_last_picture),
	KUNIT_CASE(no_missed_strobe_passes_the_proof),
	{ }
};

static struct kunit_suite plan_suite = {
	.name = "ks0108-plan",
	.init = rig_init,
	.test_cases = plan_cases,
};

kunit_test_suite(plan_suite);
