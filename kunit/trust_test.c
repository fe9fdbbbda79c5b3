// SPDX-License-Identifier: GPL-2.0-only
/* The moves between a chip's states. Documentation/internals.md has the same table. */
#include "helpers.h"

#include "chips/trust.c"

#define SAW(sight)	{ KS0108_##sight }
#define BUSY(ns)	{ KS0108_SURVEYED, .read_ns = (ns), .busy_ns = (ns), .polled_ns = 30000 }
#define NO_FLAG		{ KS0108_SURVEYED, .busy_ns = 1500 }
#define WIDE		{ KS0108_PASSED, .off = true, .width = 1 }
#define CAME_UP		{ KS0108_PASSED, .off = true }
#define IN_USE		CAME_UP, BUSY(8000), SAW(PROVEN)
#define GLITCH		SAW(WRONG_BYTE), BUSY(8000), SAW(MENDED)
#define GLITCHES_7	GLITCH, GLITCH, GLITCH, GLITCH, GLITCH, GLITCH, GLITCH

/* From power-up, what is seen, and where that leads: the state, pace, stretch and wait. */
static const struct move {
	const char *name;
	struct { enum ks0108_state state; u32 pace_ns, percent, retry_ms; } want;
	struct ks0108_seen seen[32];
	struct ks0108_rules rules;
} moves[] = {
	{ "powered", { KS0108_BLIND, 20000, 225, 0 } },
	{ "powered, busy_ns", { KS0108_BLIND, 9001, 225, 0 }, { }, { 9000, .tick = 1 } },
	{ "fails its test", { KS0108_BLIND, 20000, 225, 50 }, { SAW(SILENT) } },
	{ "fails it again and again", { KS0108_BLIND, 20000, 225, 1000 },
	  { SAW(SILENT), SAW(STUCK), SAW(IN_RESET), SAW(BAD_RAM), SAW(ODD_READS), SAW(SILENT),
	    SAW(GPIO_ERROR) } },
	{ "passes", { KS0108_POLLED, 20000, 100, 8000 }, { SAW(SILENT), CAME_UP } },
	{ "passes wide", { KS0108_POLLED, 20000, 300, 8000 }, { WIDE } },
	{ "surveyed", { KS0108_PACED, 8500, 100, 8000 }, { IN_USE } },
	{ "posted bus", { KS0108_PACED, 9010, 100, 8000 }, { IN_USE }, { .tick = 10, .lag = 500 } },
	{ "very quick", { KS0108_PACED, 4000, 100, 8000 }, { SAW(PASSED), BUSY(2000) } },
	{ "no flag", { KS0108_PACED, 20000, 100, 8000 }, { SAW(PASSED), NO_FLAG } },
	{ "polling is quicker", { KS0108_POLLED, 0, 100, 8000 }, { SAW(PASSED), BUSY(60000) } },
	{ "poll_each", { KS0108_POLLED, 0, 100, 8000 }, { IN_USE }, { .poll_each = true } },
	{ "poll_each, no flag", { KS0108_POLLED, 20000, 100, 8000 }, { SAW(PASSED), NO_FLAG },
	  { .poll_each = true } },
	{ "busy_ns", { KS0108_PACED, 12000, 100, 8000 }, { IN_USE }, { 12000 } },
	{ "busy_ns too short", { KS0108_PACED, 8500, 100, 8000 }, { IN_USE }, { 3000 } },
	{ "drifts", { KS0108_PACED, 6800, 100, 8000 }, { IN_USE, SAW(DRIFTED), BUSY(6400) } },
	{ "proof fails", { KS0108_POLLED, 0, 225, 8000 }, { IN_USE, SAW(WRONG_BYTE) } },
	{ "as it has slowed", { KS0108_PACED, 17000, 100, 8000 },
	  { IN_USE, SAW(SLOW), BUSY(16000) } },
	{ "for no known reason", { KS0108_PACED, 8500, 225, 8000 }, { IN_USE, GLITCH } },
	{ "twice", { KS0108_PACED, 10625, 225, 8000 }, { IN_USE, GLITCH, GLITCH } },
	{ "7 in a row", { KS0108_PACED, 20000, 225, 8000 }, { IN_USE, GLITCHES_7 } },
	{ "8 in a row", { KS0108_POLLED, 0, 225, 8000 }, { IN_USE, GLITCHES_7, GLITCH } },
	{ "8, but not in a row", { KS0108_PACED, 20000, 225, 8000 },
	  { IN_USE, GLITCHES_7, SAW(PROVEN), GLITCH } },
	{ "fall-back ends", { KS0108_PACED, 8500, 100, 16000 },
	  { IN_USE, GLITCHES_7, GLITCH, SAW(TIME_UP) } },
	{ "and comes back", { KS0108_PACED, 8500, 100, 32000 },
	  { IN_USE, GLITCH, SAW(TIME_UP), GLITCH, SAW(TIME_UP) } },
	{ "or stays away", { KS0108_PACED, 8500, 100, 8000 },
	  { IN_USE, GLITCH, SAW(TIME_UP), SAW(TIME_UP) } },
	{ "fault", { KS0108_BLIND, 20000, 225, 0 }, { IN_USE, SAW(NO_SWITCH) } },
	{ "it was a reset", { KS0108_PACED, 8500, 100, 8000 }, { IN_USE, SAW(NO_SWITCH), IN_USE } },
	{ "it was misread", { KS0108_PACED, 8500, 225, 8000 },
	  { IN_USE, SAW(NO_SWITCH), SAW(PASSED), BUSY(8000) } },
	{ "move up is undone", { KS0108_BLIND, 20000, 225, 200 },
	  { IN_USE, SAW(UNPROVEN), WIDE, SAW(UNPROVEN), WIDE, SAW(STUCK) } },
	{ "move up has lasted", { KS0108_BLIND, 20000, 225, 0 },
	  { IN_USE, SAW(NO_SWITCH), IN_USE, SAW(NO_SWITCH) } },
};

static void move_name(const struct move *move, char *name)
{
	strscpy(name, move->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(move, moves, move_name);

static void moves_as_the_table_says(struct kunit *test)
{
	const struct move *move = test->param_value;
	const struct ks0108_seen *seen;
	struct ks0108_trust trust;

	ks0108_trust_reset(&trust, &move->rules, 0);
	for (seen = move->seen; seen->what; seen++)
		ks0108_trust_judge(&trust, &move->rules, seen, 0);

	KUNIT_EXPECT_EQ(test, trust.state, move->want.state);
	KUNIT_EXPECT_EQ(test, trust.pace_ns, move->want.pace_ns);
	KUNIT_EXPECT_EQ(test, ks0108_trust_percent(&trust), move->want.percent);
	KUNIT_EXPECT_EQ(test, trust.retry_at, msecs_to_jiffies(move->want.retry_ms));
}

static void no_move_up_is_ruled_out_for_good(struct kunit *test)
{
	struct ks0108_rules rules = { };
	struct ks0108_trust trust;
	int n;

	ks0108_trust_reset(&trust, &rules, 0);
	for (n = 0; n < 300; n++) {
		ks0108_trust_judge(&trust, &rules,
				   &(struct ks0108_seen){ KS0108_PASSED, .width = trust.width }, 0);
		ks0108_trust_judge(&trust, &rules, &(struct ks0108_seen)SAW(UNPROVEN), 0);
		KUNIT_EXPECT_EQ(test, trust.width, min(n + 1, KS0108_WIDTHS - 1));
	}
	KUNIT_EXPECT_EQ(test, trust.retry_ms, 12800);
}

static struct kunit_case trust_cases[] = {
	KUNIT_CASE_PARAM(moves_as_the_table_says, move_gen_params),
	KUNIT_CASE(no_move_up_is_ruled_out_for_good),
	{ }
};

static struct kunit_suite trust_suite = {
	.name = "ks0108-trust",
	.test_cases = trust_cases,
};

kunit_test_suite(trust_suite);
