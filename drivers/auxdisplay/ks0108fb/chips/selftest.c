// SPDX-License-Identifier: GPL-2.0-only
/*
 * The self-test: can a chip be read, and with how narrow a pulse?
 *
 * A chip that is leaving reset can give a good status and still ignore writes. So the test writes
 * four bytes to its RAM and reads them back. That must never show on the glass, even if every read
 * is wrong, and there are two ways to hide it:
 *
 *  - As a rule, the four bytes are those that the picture has there anyway.
 *  - A "dark" test switches the display off, and writes a pattern that tries every data line. It
 *    is for a chip that has nothing to show, and for the first test after a panel is first heard.
 *
 * If R/W comes loose on a working panel, the chip takes our reads for writes. The four bytes are
 * then wrong for the millisecond until the test writes them again.
 */
#include <linux/delay.h>
#include <linux/string.h>

#include "io.h"

#define KS0108_TEST_BYTES	4
/* If more data lines than this gave a wrong bit, the cause is not in single lines. */
#define KS0108_FEW_LINES	3

/**
 * struct ks0108_selftest - a test in progress
 * @chip: the chip
 * @column: where the bytes are, in the page that the test has set
 * @fault: the first fault that a status has shown
 * @ever: the status bits that were set in any status
 * @always: those that were set in every one
 */
struct ks0108_selftest {
	struct ks0108_chip *chip;
	unsigned int column;
	enum ks0108_fault fault;
	u8 ever;
	u8 always;
};

/*
 * Poll, wait, and do one strobe. The wait alone is enough for a usual chip, so a wrong status loses
 * no byte. After one the test goes on without polling, as the data may tell which line is bad.
 */
static u8 ks0108_selftest_step(struct ks0108_selftest *test, int step)
{
	struct ks0108_chip *chip = test->chip;
	u32 ns = max(ks0108_chip_safe_ns(chip), KS0108_DEFAULT_BUSY_NS + chip->bus->tick);
	u8 status = 0xff;
	int byte;

	if (!test->fault) {
		ks0108_bus_precharge(chip->bus);
		test->fault = ks0108_chip_poll(chip, &status, true);
		test->ever |= status;
		test->always &= status;
	}

	/* The wait counts from the poll, which was a write if the chip's R/W has come loose. */
	byte = ks0108_chip_strobe(chip, step, chip->bus->fell + ns);
	if (byte < 0)
		test->fault = KS0108_FAULT_GPIO;
	ks0108_bus_yield(chip->bus);

	return byte;
}

/* An instruction is sent twice where its loss would show on the glass. */
static void ks0108_selftest_twice(struct ks0108_selftest *test, int instruction)
{
	ks0108_selftest_step(test, instruction);
	ks0108_selftest_step(test, instruction);
}

static void ks0108_selftest_write(struct ks0108_selftest *test, const u8 *bytes)
{
	unsigned int n;

	ks0108_selftest_twice(test, KS0108_SET_COLUMN | test->column);
	for (n = 0; n < KS0108_TEST_BYTES; n++)
		ks0108_selftest_step(test, KS0108_DATA | bytes[n]);
}

/* Read the bytes back with pulses of this width, and judge what came. */
static struct ks0108_verdict ks0108_selftest_read(struct ks0108_selftest *test, const u8 *bytes,
						  u32 percent)
{
	struct ks0108_verdict verdict = { .percent = percent };
	u8 got[KS0108_TEST_BYTES], wrong = 0;
	bool all_ours = true;
	unsigned int n;

	/*
	 * A read gives the byte that the read before has fetched, so the first is a dummy. The
	 * proof counts on a fetched byte surviving a new address, so test that with the last one.
	 */
	ks0108_bus_set_width(test->chip->bus, percent);
	ks0108_selftest_step(test, KS0108_SET_COLUMN | test->column);
	ks0108_selftest_step(test, KS0108_PLAN_READ);
	for (n = 0; n < KS0108_TEST_BYTES; n++) {
		if (n == KS0108_TEST_BYTES - 1)
			ks0108_selftest_step(test, KS0108_SET_COLUMN | test->column);
		got[n] = ks0108_selftest_step(test, KS0108_PLAN_COMPARE);
		wrong |= got[n] ^ bytes[n];
		all_ours &= !!memchr(bytes, got[n], KS0108_TEST_BYTES);
	}

	verdict.no_data = wrong && !memchr_inv(got, got[0], KS0108_TEST_BYTES);
	if (!verdict.no_data && hweight8(wrong) <= KS0108_FEW_LINES)
		verdict.bad_lines = wrong;

	/* A bad line spoils the status too, so naming the line comes first. */
	if (!verdict.bad_lines && (test->fault || !wrong))
		verdict.fault = test->fault;
	else if (verdict.no_data && !got[0] && !test->ever)
		verdict.fault = KS0108_FAULT_NO_STATUS;	/* only the pull-downs were read */
	else if (all_ours && !verdict.no_data && !verdict.bad_lines)
		verdict.fault = KS0108_FAULT_ODD_READS;
	else
		verdict.fault = KS0108_FAULT_BAD_RAM;

	return verdict;
}

/* The widest pulses come first, so that a fault is named from the best reads there can be. */
static struct ks0108_verdict ks0108_selftest_widths(struct ks0108_selftest *test, const u8 *bytes)
{
	u32 widest = ks0108_ladder_mode(KS0108_POLLED_WIDEST)->percent;
	struct ks0108_verdict verdict = ks0108_selftest_read(test, bytes, widest);
	const struct ks0108_mode *mode = ks0108_ladder_mode(KS0108_MEASURED);

	for (; mode->percent < verdict.percent && !verdict.fault;
	     mode = ks0108_ladder_mode(mode->after_misread)) {
		/* A copy, because a bad status at a narrow width is no fault of the chip. */
		struct ks0108_selftest narrow = *test;

		if (!ks0108_selftest_read(&narrow, bytes, mode->percent).fault)
			verdict.percent = mode->percent;
	}
	ks0108_bus_set_width(test->chip->bus, widest);

	return verdict;
}

/* Test a chip. If that switches its display off, its plan will switch it on again. */
struct ks0108_verdict ks0108_selftest(struct ks0108_chip *chip)
{
	static const u8 pattern[KS0108_TEST_BYTES] = { 0xa5, 0x5a, 0x3c, 0xc3 };
	struct ks0108_selftest test = { chip, .always = 0xff };
	struct ks0108_plan *plan = &chip->plan;
	struct ks0108_place dot = ks0108_plan_find_dot(plan);
	/* A panel that is first heard late has most likely just got its power, and is off. */
	bool dark = !plan->want_on || !dot.valid || chip->fault == KS0108_FAULT_UNHEARD;
	struct ks0108_verdict verdict;
	u8 picture[KS0108_TEST_BYTES];
	unsigned int n;
	bool was_off;

	/* Start one column before the picture's first dot if possible, to include a zero byte. */
	test.column = clamp(dot.column - 1, 0, KS0108_COLUMNS - KS0108_TEST_BYTES);
	for (n = 0; n < KS0108_TEST_BYTES; n++)
		picture[n] = ks0108_plan_byte(plan, dot.page, test.column + n);

	ks0108_bus_set_width(chip->bus, ks0108_ladder_mode(KS0108_POLLED_WIDEST)->percent);
	ks0108_selftest_twice(&test, KS0108_SET_PAGE | dot.page);
	was_off = (chip->inverted ? ~test.ever : test.always) & KS0108_STATUS_OFF;
	if (dark) {
		ks0108_selftest_twice(&test, KS0108_DISPLAY_OFF);
		plan->on = KS0108_UNKNOWN;
		fsleep(KS0108_SWITCH_US);
		test.ever = 0;
	}

	ks0108_selftest_write(&test, dark ? pattern : picture);
	verdict = ks0108_selftest_widths(&test, dark ? pattern : picture);
	verdict.was_off = was_off && plan->want_on && !verdict.fault;
	if (dark && !verdict.fault)
		chip->inverted = !(test.ever & KS0108_STATUS_OFF);

	/* Even the picture's own bytes may be spoilt now, if the chip took our reads for writes. */
	ks0108_selftest_write(&test, picture);
	ks0108_plan_forget_address(plan);
	plan->check[dot.page] |= GENMASK_ULL(KS0108_TEST_BYTES - 1, 0) << test.column;

	return verdict;
}

/*
 * Find out whether a chip answers reads at all. Until one has, the panel's R/W may be tied to
 * ground, and the self-test's reads would be writes of floating lines.
 */
enum ks0108_answer ks0108_selftest_listen(struct ks0108_chip *chip)
{
	/* The status and then the data are read, as either may be all zeros and so go unheard. */
	u16 words[] = { KS0108_SET_COLUMN, KS0108_DATA | ks0108_plan_byte(&chip->plan, 0, 0) };
	enum ks0108_answer answer = KS0108_NO_ANSWER;
	unsigned int n;

	ks0108_bus_set_width(chip->bus, ks0108_ladder_mode(KS0108_POLLED_WIDEST)->percent);
	ks0108_chip_strobe(chip, KS0108_SET_PAGE, ks0108_chip_ready_at(chip));
	for (n = 0; n < ARRAY_SIZE(words) && answer == KS0108_NO_ANSWER; n++) {
		answer = ks0108_bus_listen(chip->bus, chip->number, words[n],
					   ks0108_chip_ready_at(chip));
		chip->strobed = chip->bus->fell;
	}
	ks0108_plan_forget_address(&chip->plan);

	return answer;
}
