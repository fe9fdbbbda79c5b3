// SPDX-License-Identifier: GPL-2.0-only
/* The ladder. Documentation/internals.md repeats the first table, and a test compares the two. */
#include "helpers.h"

#include "chips/ladder.c"

#define NAME(rung)	#rung, KS0108_##rung

/* Each rung: its pace for a chip that is busy for 8 us, its pulses, and the ways down from it. */
static const struct rung {
	const char *name;
	enum ks0108_rung rung;
	u32 pace_ns;
	bool polled;
	u32 percent;
	enum ks0108_rung lost, misread;
} rungs[] = {
	{ NAME(MEASURED), 8500, false, 100, KS0108_FIXED, KS0108_FIXED },
	{ NAME(POLL_EACH), 0, true, 100, KS0108_POLLED, KS0108_POLLED },
	{ NAME(FIXED), 20000, false, 225, KS0108_POLLED, KS0108_POLLED },
	{ NAME(POLLED), 20000, true, 300, KS0108_POLLED, KS0108_POLLED_WIDE },
	{ NAME(POLLED_WIDE), 20000, true, 1000, KS0108_POLLED_WIDE, KS0108_POLLED_WIDEST },
	{ NAME(POLLED_WIDEST), 20000, true, 3200, KS0108_POLLED_WIDEST, KS0108_BLIND },
	{ NAME(BLIND), 20000, false, 225, KS0108_BLIND, KS0108_BLIND },
};

static void rung_name(const struct rung *rung, char *name)
{
	strscpy(name, rung->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(rung, rungs, rung_name);

#define WAIT_MS		6400

static void expect_move(struct kunit *test, enum ks0108_rung from, enum ks0108_event event,
			enum ks0108_rung to, unsigned int timer_ms, unsigned int wait_ms)
{
	struct ks0108_ladder ladder = { from, 0, WAIT_MS };

	ks0108_ladder_move(&ladder, event, KS0108_MEASURED, 0);
	KUNIT_EXPECT_EQ_MSG(test, ladder.rung, to, "event %d", event);
	KUNIT_EXPECT_EQ_MSG(test, ladder.retry_at, msecs_to_jiffies(timer_ms), "event %d", event);
	KUNIT_EXPECT_EQ_MSG(test, ladder.wait_ms, wait_ms, "event %d", event);
}

static void each_event_on_each_rung(struct kunit *test)
{
	const struct rung *row = test->param_value;
	struct ks0108_busy_time busy = { .measured_ns = 8000 };
	enum ks0108_rung rung = row->rung;

	KUNIT_EXPECT_EQ(test, ks0108_ladder_pace_ns(rung, &busy), row->pace_ns);
	KUNIT_EXPECT_EQ(test, ks0108_ladder_mode(rung)->polled, row->polled);
	KUNIT_EXPECT_EQ(test, ks0108_ladder_mode(rung)->percent, row->percent);

	expect_move(test, rung, KS0108_EVENT_NONE, rung, 0, WAIT_MS);
	expect_move(test, rung, KS0108_EVENT_LOST, row->lost, WAIT_MS, WAIT_MS);
	expect_move(test, rung, KS0108_EVENT_MISREAD, row->misread, WAIT_MS, WAIT_MS);
	expect_move(test, rung, KS0108_EVENT_FAILED, KS0108_BLIND, WAIT_MS, WAIT_MS);
	expect_move(test, rung, KS0108_EVENT_ABSENT, KS0108_BLIND, 800, WAIT_MS);
	expect_move(test, rung, KS0108_EVENT_RESET, KS0108_MEASURED, 60000, 800);
	expect_move(test, rung, KS0108_EVENT_TIMER, KS0108_MEASURED, 60000,
		    rung == KS0108_MEASURED ? 800 : 2 * WAIT_MS);
}

static void no_move_up_is_ruled_out_for_good(struct kunit *test)
{
	struct ks0108_ladder ladder = { KS0108_BLIND, 0, KS0108_MIN_WAIT_MS };
	int n;

	for (n = 1; n < 50; n++) {
		ks0108_ladder_move(&ladder, KS0108_EVENT_TIMER, KS0108_FIXED, 0);
		KUNIT_EXPECT_EQ(test, ladder.rung, KS0108_FIXED);
		ks0108_ladder_move(&ladder, KS0108_EVENT_FAILED, KS0108_FIXED, 0);
		KUNIT_EXPECT_EQ(test, ladder.retry_at, msecs_to_jiffies(800 << min(n, 10)));
	}
}

static const struct pace {
	const char *name;
	struct ks0108_busy_time busy;
	u32 measured, poll_each, fixed;
} paces[] = {
	{ "no flag", { }, 20000, 20000, 20000 },
	{ "very quick", { 0, 2000 }, 4000, 0, 20000 },
	{ "slow", { 0, 64000 }, 68000, 0, 68000 },
	{ "coarse clock", { 0, 8000, 1000 }, 9500, 0, 21000 },
	{ "busy_ns", { 12000, 8000 }, 12000, 0, 12000 },
	{ "busy_ns, no flag", { 3000 }, 3000, 3000, 3000 },
	{ "busy_ns within a tick", { 8000, 8050, 50 }, 8050, 0, 8050 },
	{ "busy_ns too short", { 3000, 8000 }, 8500, 0, 20000 },
};

static void pace_name(const struct pace *pace, char *name)
{
	strscpy(name, pace->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(pace, paces, pace_name);

static void pace_follows_the_busy_time(struct kunit *test)
{
	const struct pace *row = test->param_value;

	KUNIT_EXPECT_EQ(test, ks0108_ladder_pace_ns(KS0108_MEASURED, &row->busy), row->measured);
	KUNIT_EXPECT_EQ(test, ks0108_ladder_pace_ns(KS0108_POLL_EACH, &row->busy), row->poll_each);
	KUNIT_EXPECT_EQ(test, ks0108_ladder_pace_ns(KS0108_FIXED, &row->busy), row->fixed);
	KUNIT_EXPECT_EQ(test, ks0108_ladder_pace_ns(KS0108_BLIND, &row->busy), row->fixed);
}

static struct kunit_case ladder_cases[] = {
	KUNIT_CASE_PARAM(each_event_on_each_rung, rung_gen_params),
	KUNIT_CASE(no_move_up_is_ruled_out_for_good),
	KUNIT_CASE_PARAM(pace_follows_the_busy_time, pace_gen_params),
	{ }
};

static struct kunit_suite ladder_suite = {
	.name = "ks0108-ladder",
	.test_cases = ladder_cases,
};

kunit_test_suite(ladder_suite);
