// SPDX-License-Identifier: GPL-2.0-only
/* The model does what the data sheets say, and catches each kind of violation. */
#include <linux/module.h>

#include "helpers.h"

#define RS	BIT(SIG_RS)
#define RW	BIT(SIG_RW)
#define E	BIT(SIG_E)
#define CS1	BIT(SIG_CS1)
#define CS2	BIT(SIG_CS1 + 1)
#define BUSY_NS	8000

/* Not signals: the step also cuts VDD, floats the data lines, samples one, or holds /RST low. */
#define CUT	BIT(28)
#define FLOAT	BIT(29)
#define SAMPLE	BIT(30)
#define RESET	BIT(31)

#define ON	(CS1 | 0x3f)
#define POLL	(CS1 | RW | FLOAT)
#define LONG	20000

static struct model *new_model(struct kunit *test, struct model_config config)
{
	struct model *m = test_alloc(test, sizeof(*m));

	config.chips = config.ks0068_khz ? 1 : 2;
	model_init(m, &config, 0);
	return m;
}

/* In each script one step comes @minimum after the last: legal, and 1 ns sooner not. */
static const struct timing {
	const char *name;
	enum model_violation kind;
	u32 minimum;
	struct { u32 wait, levels; } steps[6];
} timings[] = {
	{ "E cycle", BAD_E_CYCLE, 550,
	  { { LONG, POLL }, { LONG, POLL | E }, { 450, POLL }, { 0, POLL | E } } },
	{ "E high", BAD_E_HIGH, 450, { { LONG, ON }, { LONG, ON | E }, { 0, ON } } },
	{ "E low", BAD_E_LOW, 450,
	  { { LONG, POLL }, { LONG, POLL | E }, { LONG, POLL }, { 0, POLL | E } } },
	{ "CS set-up", BAD_ADDRESS_SETUP, 140, { { LONG, ON }, { 0, ON | E } } },
	{ "RS set-up", BAD_ADDRESS_SETUP, 140,
	  { { LONG, ON }, { LONG, ON | RS }, { 0, ON | RS | E } } },
	{ "R/W set-up", BAD_ADDRESS_SETUP, 140, { { LONG, ON }, { LONG, POLL }, { 0, POLL | E } } },
	{ "address hold", BAD_ADDRESS_HOLD, 10,
	  { { LONG, ON }, { LONG, ON | E }, { LONG, ON }, { 0, ON | RS } } },
	{ "data set-up", BAD_DATA_SETUP, 200,
	  { { LONG, CS1 }, { LONG, CS1 | E }, { LONG, ON | E }, { 0, ON } } },
	{ "data hold", BAD_DATA_HOLD, 10,
	  { { LONG, ON }, { LONG, ON | E }, { LONG, ON }, { 0, CS1 } } },
	{ "data let go", BAD_DATA_HOLD, 10,
	  { { LONG, ON }, { LONG, ON | E }, { LONG, ON }, { 0, ON | FLOAT } } },
	{ "read access", BAD_EARLY_READ, 320,
	  { { LONG, POLL }, { LONG, POLL | E }, { 0, POLL | E | SAMPLE } } },
	{ "busy", BAD_BUSY, BUSY_NS,
	  { { LONG, ON }, { LONG, ON | E }, { LONG, ON }, { 0, ON | E }, { LONG, ON } } },
	{ "reset pulse", BAD_SHORT_RESET, 1000, { { LONG, ON | RESET }, { 0, ON } } },
}, mistakes[] = {
	{ "address under E", BAD_ADDRESS_HOLD, 0,
	  { { LONG, ON }, { LONG, ON | E }, { LONG, ON | E | CS2 } } },
	{ "R/W rises too soon", BAD_CONTENTION, 0, { { LONG, ON }, { LONG, ON | RW } } },
	{ "outputs too soon", BAD_CONTENTION, 0, { { LONG, POLL }, { LONG, CS1 | RW } } },
	{ "two readers", BAD_TWO_READERS, 0, { { LONG, POLL | CS2 }, { LONG, POLL | CS2 | E } } },
	{ "floating write", BAD_UNDRIVEN, 0,
	  { { LONG, ON }, { LONG, ON | FLOAT }, { LONG, ON | FLOAT | E }, { LONG, ON | FLOAT } } },
	{ "no such instruction", BAD_INSTRUCTION, 0,
	  { { LONG, CS1 | 0xb0 }, { LONG, CS1 | 0xb0 | E }, { LONG, CS1 | 0xb0 } } },
	{ "data before an address", BAD_NO_ADDRESS, 0,
	  { { LONG, CS1 | RS }, { LONG, CS1 | RS | E }, { LONG, CS1 | RS } } },
	{ "write in reset", BAD_IN_RESET, 0,
	  { { LONG, ON | RESET }, { LONG, ON | RESET | E }, { LONG, ON | RESET } } },
	{ "high without a supply", BAD_UNPOWERED, 0, { { LONG, CS1 | RESET | CUT } } },
};

static void timing_name(const struct timing *timing, char *name)
{
	strscpy(name, timing->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(timing, timings, timing_name);
KUNIT_ARRAY_PARAM(mistake, mistakes, timing_name);

static struct model *play(struct kunit *test, const struct timing *timing, u32 wait)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;
	int i;

	for (i = 0; timing->steps[i].levels; i++) {
		u32 levels = timing->steps[i].levels;
		u32 driven = TEST_OUTPUTS | BIT(SIG_RST) | (levels & CUT ? BIT(SIG_VDD) : 0);

		now += timing->steps[i].wait ?: wait;
		model_drive(m, now, driven | (levels & FLOAT ? 0 : SIG_DB),
			    levels | (levels & RESET ? 0 : BIT(SIG_RST)));
		if (levels & SAMPLE)
			model_sample(m, now, SIG_DB0);
	}

	return m;
}

static void minimum_is_exact(struct kunit *test)
{
	const struct timing *timing = test->param_value;

	test_expect_only(test, play(test, timing, timing->minimum), MODEL_VIOLATIONS);
	test_expect_only(test, play(test, timing, timing->minimum - 1), timing->kind);
}

static void mistake_is_caught(struct kunit *test)
{
	const struct timing *mistake = test->param_value;

	test_expect_only(test, play(test, mistake, 0), mistake->kind);
}

static void instructions(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;

	KUNIT_EXPECT_NE(test, memcmp(m->view.ram[0], m->view.ram[1], sizeof(m->view.ram[0])), 0);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x20);

	test_write(m, &now, 0xb8 + 5);
	test_write(m, &now, 0x40 + 62);
	test_write(m, &now, RS | 0x12);
	test_write(m, &now, RS | 0x34);
	test_write(m, &now, 0xc0 + 41);
	test_write(m, &now, 0x3f);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x80);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS2 | RW), 0x20);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x00);
	KUNIT_EXPECT_EQ(test, m->view.ram[0][5][63], 0x34);
	KUNIT_EXPECT_EQ(test, test_glass(m, 0, 62) & 0x7f, 0x12 >> 1);
	KUNIT_EXPECT_EQ(test, m->view.noise_shown, 1);

	/* The dummy read, then the data. */
	test_write(m, &now, 0x40 + 62);
	now += BUSY_NS;
	KUNIT_EXPECT_NE(test, test_strobe(m, &now, CS1 | RW | RS), 0x12);
	now += BUSY_NS;
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW | RS), 0x12);
	test_expect_only(test, m, MODEL_VIOLATIONS);

	/* Past column 63. */
	test_write(m, &now, RS);
	test_expect_only(test, m, BAD_NO_ADDRESS);
}

static void busy_chip_loses_a_write(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;

	test_write(m, &now, 0xc0 + 1);
	test_strobe(m, &now, CS1 | CS2 | (0xc0 + 2));
	KUNIT_EXPECT_EQ(test, m->view.start[0], 1);
	KUNIT_EXPECT_EQ(test, m->view.start[1], 2);
}

static void busy_time_varies(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = 12000,
								  .busy_varies = true });
	u64 now = TEST_START_NS, least = U64_MAX, most = 0;
	int i;

	for (i = 0; i < 500; i++) {
		test_write(m, &now, 0x3e);
		least = min(least, m->chips[0].busy_until - now);
		most = max(most, m->chips[0].busy_until - now);
	}
	KUNIT_EXPECT_TRUE(test, least >= 4000 && least < 4200);
	KUNIT_EXPECT_TRUE(test, most > 11800 && most <= 12000);
}

static void reset_keeps_only_ram(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;
	u8 byte = m->view.ram[0][3][3];

	test_write(m, &now, 0xc0 + 9);
	test_write(m, &now, 0x3f);
	model_inject(m, now, &(struct model_fault){ .kind = FAULT_RESET, .chips = 1, .arg = 100 });
	test_write(m, &now, 0x3f);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x30);
	now += 100000;
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x20);
	KUNIT_EXPECT_EQ(test, m->view.start[0], 0);
	KUNIT_EXPECT_EQ(test, m->view.ram[0][3][3], byte);
}

static void undriven_bus_keeps_its_level(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;

	model_inject(m, now, &(struct model_fault){ .kind = FAULT_UNPLUG });
	test_write(m, &now, 0x5a);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x5a);
}

/* test_strobe() ends a pulse 2 us after it has set the lines. */
static void chip_sees_floating_lines_drain(struct kunit *test)
{
	static const struct {
		struct model_config config;
		u8 start;
	} cases[] = {
		{ { }, 0x3f },
		{ { .pulled_down = true, .drain_ns = 2001, .rest_high = 0xc1 }, 0x3f },
		{ { .pulled_down = true, .drain_ns = 2000, .rest_high = 0xc1 }, 0x01 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model_config config = cases[i].config;
		u64 now = TEST_START_NS;
		struct model *m;

		config.stuck_low = RW;
		m = new_model(test, config);
		test_write(m, &now, 0xff);
		test_strobe(m, &now, CS1 | RW);
		KUNIT_EXPECT_EQ(test, m->view.start[0], cases[i].start);
	}
}

static void slow_edge_needs_a_longer_hold(struct kunit *test)
{
	u32 ns;

	for (ns = 1000; ns <= 1001; ns++) {
		struct model *m = new_model(test, (struct model_config){ .hold_ns = ns });
		u64 now = TEST_START_NS;

		test_write(m, &now, 0xc0);
		test_strobe(m, &now, CS2 | 0xc1);
		KUNIT_EXPECT_EQ(test, m->view.violations[BAD_ADDRESS_HOLD], ns > 1000);
		KUNIT_EXPECT_EQ(test, m->view.violations[BAD_DATA_HOLD], ns > 1000);
	}
}

static void status_bit_5_may_lie(struct kunit *test)
{
	static const u8 want[][2] = {
		[BIT5_OFF] = { 0x20, 0 }, [BIT5_INVERTED] = { 0, 0x20 },
		[BIT5_ALWAYS] = { 0x20, 0x20 }, [BIT5_NEVER] = { },
	};
	u32 bit5, on;

	for (bit5 = 0; bit5 < ARRAY_SIZE(want); bit5++) {
		struct model *m = new_model(test, (struct model_config){ .bit5 = bit5 });
		u64 now = TEST_START_NS;

		for (on = 0; on < 2; on++) {
			test_write(m, &now, 0x3e | on);
			KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), want[bit5][on]);
		}
	}
}

static void samples_are_wrong_now_and_then(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .wrong_one_in = 250 });
	int i, wrong = 0;

	for (i = 0; i < 25000; i++)
		wrong += model_sample(m, TEST_START_NS, SIG_DB0 + i % 8);
	KUNIT_EXPECT_GT(test, wrong, 70);
	KUNIT_EXPECT_LT(test, wrong, 130);
}

static void only_what_reaches_the_glass_counts_as_shown(struct kunit *test)
{
	static const struct {
		u16 word;
		u8 shown;
	} steps[] = {
		{ 0xb8 }, { 0x40 }, { 0x3f }, { RS }, { RS | 1, 1 }, { 0xc1, 2 }, { 0xc1, 2 },
		{ 0x3e, 3 }, { RS | 2, 3 }, { 0xc0, 3 }, { 0x3f, 4 },
	};
	struct model *m = new_model(test, (struct model_config){ });
	u64 now = TEST_START_NS;
	int i;

	memset(m->view.ram, 0, sizeof(m->view.ram));
	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		test_write(m, &now, steps[i].word);
		KUNIT_EXPECT_EQ_MSG(test, m->view.changes_shown, steps[i].shown, "step %d", i);
	}
}

static void rest_with_rw_high_is_timed(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ });
	u64 now = TEST_START_NS;

	test_strobe(m, &now, CS1 | RW);
	now += 5000;
	test_write(m, &now, 0xc0);
	KUNIT_EXPECT_EQ(test, m->view.rw_rested_ns, 6000);
}

static void glitches_strike_once(struct kunit *test)
{
	static const u16 words[] = { 0xb8, 0x40, RS | 1, RS | 2, RS | 3, RS | 4 };
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	const u8 *ram = m->view.ram[0][0];
	u64 now = TEST_START_NS;
	int i;

	model_inject(m, now, &(struct model_fault){ .kind = FAULT_MISS, .arg = 3 });
	model_inject(m, now, &(struct model_fault){ .kind = FAULT_BIT, .arg = 1 });
	for (i = 0; i < ARRAY_SIZE(words); i++)
		test_write(m, &now, words[i]);
	KUNIT_EXPECT_EQ(test, ram[0], 1);
	KUNIT_EXPECT_EQ(test, hweight8(ram[1] ^ 3), 1);
	KUNIT_EXPECT_EQ(test, ram[2], 4);
}

static void busy_time_drifts(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS });
	u64 now = TEST_START_NS;
	int i;

	model_inject(m, now, &(struct model_fault){ .kind = FAULT_DRIFT, .arg = BUSY_NS + 150 });
	for (i = 0; i < 2; i++) {
		now += 100 * NSEC_PER_MSEC;
		test_write(m, &now, 0x3e);
		KUNIT_EXPECT_EQ(test, m->chips[0].busy_until - now, BUSY_NS + 100 + 50 * i);
	}
}

static void busy_flag_is_live_latched_or_absent(struct kunit *test)
{
	static const bool want[][2] = {
		[FLAG_LIVE] = { true, false }, [FLAG_LATCHED] = { true, true }, [FLAG_NONE] = { },
	};
	u32 flag;

	for (flag = 0; flag < ARRAY_SIZE(want); flag++) {
		struct model *m = new_model(test, (struct model_config){ .busy_ns = BUSY_NS,
									  .flag = flag });
		u64 now = TEST_START_NS;

		test_write(m, &now, 0xc0);
		model_drive(m, now + 1000, TEST_OUTPUTS, CS1 | RW);
		model_drive(m, now + 2000, TEST_OUTPUTS, CS1 | RW | E);
		KUNIT_EXPECT_EQ(test, model_sample(m, now + BUSY_NS - 1, 7), want[flag][0]);
		KUNIT_EXPECT_EQ(test, model_sample(m, now + BUSY_NS, 7), want[flag][1]);
	}
}

static void display_follows_the_row_clock(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){ .row_ns = 200000, .row_edges = 2,
								  .phase_ns = 50000 });
	u64 now = TEST_START_NS;

	test_write(m, &now, 0x3f);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0x20);
	model_pass(m, TEST_START_NS + 350000 - 1);
	KUNIT_EXPECT_FALSE(test, m->view.on[0]);
	now = TEST_START_NS + 350000 - 1000;
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW), 0);
}

static void busy_time_depends_on_the_phase_and_the_strobe(struct kunit *test)
{
	struct model *m = new_model(test, (struct model_config){
		.busy_ns = 12000, .clock_ns = 4000, .read_percent = -50, .command_percent = 100 });
	u64 now = TEST_START_NS;

	/* The strobes end 3, 2 and 1 us after an edge. */
	test_strobe(m, &now, CS1 | 0xb8);
	KUNIT_EXPECT_EQ(test, m->chips[0].busy_until - now, 21000);
	now += 40000;
	test_strobe(m, &now, CS1 | RS);
	KUNIT_EXPECT_EQ(test, m->chips[0].busy_until - now, 10000);
	now += 40000;
	test_strobe(m, &now, CS1 | RS | RW);
	KUNIT_EXPECT_EQ(test, m->chips[0].busy_until - now, 3000);
}

/* What three reads give of the bytes 1, 2, 3, after a 9 was fetched. E is high for 1 us. */
static const struct reading {
	struct model_config config;
	u8 want[3];
} readings[] = {
	{ { }, { 9, 1, 2 } },
	{ { .dummy = DUMMY_NEEDLESS }, { 1, 2, 3 } },
	{ { .dummy = DUMMY_STAYS }, { 9, 1, 1 } },
	{ { .dummy = DUMMY_IDLE }, { 9, 1, 2 } },
	{ { .late_ns = 1000, .pulse_ns = 1000 }, { 9, 1, 2 } },
	{ { .late_ns = 1001 }, { 0x40, 9, 1 } },
	{ { .pulse_ns = 1001 }, { 0x40, 0x40, 0x40 } },
	{ { .read_low = 3, .read_flip = 0x12 }, { 0x1a, 0x12, 0x12 } },
};

KUNIT_ARRAY_PARAM(reading, readings, NULL);

static void reads_differ(struct kunit *test)
{
	const struct reading *reading = test->param_value;
	struct model *m = new_model(test, reading->config);
	u64 now = TEST_START_NS;
	int i;

	memcpy(m->view.ram[0][0], "\1\2\3", 3);
	m->chips[0].output = 9;
	test_write(m, &now, 0xb8);
	test_write(m, &now, 0x40);
	for (i = 0; i < ARRAY_SIZE(reading->want); i++)
		KUNIT_EXPECT_EQ(test, test_strobe(m, &now, CS1 | RW | RS), reading->want[i]);
}

/* At 190 kHz. test_strobe() raises E 2 us after it is called. */
static const struct duration {
	u16 word;
	u32 ns;
} durations[] = {
	{ 0x01, 2157894 }, { 0x02, 2157894 }, { 0x0c, 52631 }, { RS | 'a', 60526 },
};

KUNIT_ARRAY_PARAM(duration, durations, NULL);

static void ks0068_takes_its_time(struct kunit *test)
{
	const struct duration *duration = test->param_value;
	int early;

	for (early = 0; early < 2; early++) {
		struct model *m = new_model(test, (struct model_config){ .ks0068_khz = 190 });
		u64 now = TEST_START_NS;

		test_strobe(m, &now, duration->word);
		now += duration->ns - 2000 - early;
		test_strobe(m, &now, 0x0c);
		test_expect_only(test, m, early ? BAD_BUSY : MODEL_VIOLATIONS);
	}
}

static void ks0068_takes_nibbles(struct kunit *test)
{
	static const u16 words[] = { 0x20, 0x20, 0x80, 0xa0, 0x70, RS | 0x40, RS | 0xb0 };
	struct model *m = new_model(test, (struct model_config){ .ks0068_khz = 250,
								  .busy_ns = 50000 });
	u64 now = TEST_START_NS;
	int i;

	/* Four bits, two lines, address 39, 'K'. The address then wraps to the second line. */
	for (i = 0; i < ARRAY_SIZE(words); i++)
		test_write(m, &now, words[i]);
	KUNIT_EXPECT_EQ(test, m->view.ddram[39], 'K');
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, RW) & 0xf0, 0x80 | 0x40);
	KUNIT_EXPECT_EQ(test, test_strobe(m, &now, RW) & 0xf0, 0);
	test_expect_only(test, m, MODEL_VIOLATIONS);
}

static struct kunit_case model_cases[] = {
	KUNIT_CASE_PARAM(minimum_is_exact, timing_gen_params),
	KUNIT_CASE_PARAM(mistake_is_caught, mistake_gen_params),
	KUNIT_CASE(instructions),
	KUNIT_CASE(busy_chip_loses_a_write),
	KUNIT_CASE(busy_time_varies),
	KUNIT_CASE(reset_keeps_only_ram),
	KUNIT_CASE(undriven_bus_keeps_its_level),
	KUNIT_CASE(chip_sees_floating_lines_drain),
	KUNIT_CASE(slow_edge_needs_a_longer_hold),
	KUNIT_CASE(status_bit_5_may_lie),
	KUNIT_CASE(samples_are_wrong_now_and_then),
	KUNIT_CASE(only_what_reaches_the_glass_counts_as_shown),
	KUNIT_CASE(rest_with_rw_high_is_timed),
	KUNIT_CASE(glitches_strike_once),
	KUNIT_CASE(busy_time_drifts),
	KUNIT_CASE(busy_flag_is_live_latched_or_absent),
	KUNIT_CASE(display_follows_the_row_clock),
	KUNIT_CASE(busy_time_depends_on_the_phase_and_the_strobe),
	KUNIT_CASE_PARAM(reads_differ, reading_gen_params),
	KUNIT_CASE_PARAM(ks0068_takes_its_time, duration_gen_params),
	KUNIT_CASE(ks0068_takes_nibbles),
	{ }
};

static struct kunit_suite model_suite = {
	.name = "ks0108-model",
	.test_cases = model_cases,
};

kunit_test_suite(model_suite);

MODULE_DESCRIPTION("KUnit tests of ks0108fb and of the panel model");
MODULE_LICENSE("GPL");
