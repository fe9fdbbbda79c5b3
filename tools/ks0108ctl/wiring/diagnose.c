// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding which wire is wrong. A level shifter hides the far end of each wire, so the tests go only
 * by how the panel behaves. A bad line also garbles instructions, so no test may assume that the
 * instructions it sends arrive.
 */
#include <stdlib.h>
#include <string.h>

#include "boot/shape.h"
#include "wiring/diagnose.h"
#include "wiring/shorts.h"

/* With CS1 and CS2 unequal, a 128x64 of either polarity has just one chip selected. */
#define FIRST		1
#define SECOND		2

#define INDENT		"\n       "
#define OTHER_CHIP	"Or the module has an ST7920, which is another chip: if its pin 15 is" \
			INDENT "marked PSB, this driver cannot serve it."
#define ONLY_READS	"If the driver's picture is right all the same, only reading is at" \
			INDENT "fault: check the level shifter, or set level_shifter=off."

static bool blame(struct bus *bus, unsigned int wires, const char *what)
{
	bus->verdict = format("%sFAULT: ", bus->verdict ?: "");
	for (int wire = 0; wire < WIRES; wire++)
		if (wires & BIT(wire))
			bus->verdict = format("%s%s" INDENT, bus->verdict, bus_describe(bus, wire));
	bus->verdict = format("%s%s\n", bus->verdict, what);

	return false;
}

/*
 * Print the verdict of a failed test. A short that the Pi's own pins show overrules that verdict.
 */
void diagnose_explain(struct bus *bus)
{
	unsigned int shorted = shorts_find(bus);

	if (shorted) {
		bus->verdict = NULL;
		blame(bus, shorted, "These are shorted together.");
	}
	fputs(bus->verdict, stdout);
}

static unsigned int all_selects(const struct bus *bus)
{
	return BIT(bus->selects) - 1;
}

static void command(struct bus *bus, unsigned int select, unsigned int word)
{
	bus->select = select;
	bus_write(bus, word);
}

static void all_off(struct bus *bus)
{
	for (unsigned int select = 0; select <= all_selects(bus); select++)
		command(bus, select, DISPLAY_OFF);
}

static uint8_t floating_lines(struct bus *bus)
{
	uint8_t floating = 0xff;

	/* Try many times: if RS is bad, each read returns another data byte, not the status. */
	for (int i = 0; floating && i < 16; i++) {
		floating &= bus_read_over(bus, STATUS, 0xff);
		floating &= ~bus_read_over(bus, STATUS, 0);
	}

	return floating;
}

/*
 * Tell whether a chip answers at @select. All displays must be off, so that a chip's status is not
 * zero. An undriven bus keeps its charge, or drains to zero.
 */
static bool answers(struct bus *bus, unsigned int select)
{
	bus->select = select;
	if (__builtin_popcount(floating_lines(bus)) >= 4)
		return false;
	if (bus_read_over(bus, STATUS, 0))
		return true;

	/* If a bad line lost the "off", the status is zero too. So write ones and look for them. */
	for (int i = 0; i < CHIP_DOTS; i++) {
		bus_write(bus, DATA | 0xff);
		if (bus_read_over(bus, DATA, 0))
			return true;
	}

	return false;
}

/*
 * Tell whether the display at @select was on. Its status is then zero, as on a drained bus, so
 * switch it off and check that the status changes.
 */
static bool was_on(struct bus *bus, unsigned int select)
{
	bool zero;

	bus->select = select;
	zero = !bus_read_over(bus, STATUS, 0xff);
	bus_write(bus, DISPLAY_OFF);

	return zero && bus_read_over(bus, STATUS, 0xff) == STATUS_OFF;
}

static bool switches(struct bus *bus)
{
	bus_write(bus, DISPLAY_ON);
	return was_on(bus, bus->select);
}

/* Store two bytes after the instruction @home, and see whether @home leads back to them. */
static bool echoes(struct bus *bus, unsigned int home, uint8_t byte)
{
	uint8_t other = ~byte;

	bus_write(bus, home);
	bus_write(bus, DATA | byte);
	bus_write(bus, DATA | other);
	bus_write(bus, home);
	bus_read(bus, DATA);

	return bus_read_over(bus, DATA, other) == byte && bus_read_over(bus, DATA, byte) == other;
}

static bool echoes_each_line(struct bus *bus, unsigned int home)
{
	for (int line = 0; line < 8; line++)
		if (!echoes(bus, home, BIT(line)))
			return false;

	return true;
}

/*
 * Test the data lines without any instruction: fill the page with @byte, and read many times.
 * Returns the value that most reads give, or -1 if there is none.
 */
static int flood(struct bus *bus, uint8_t byte, unsigned int what)
{
	int counts[256] = { };

	for (int i = 0; i < 6 * CHIP_DOTS; i++)
		bus_write(bus, DATA | byte);
	for (int i = 0; i < 31; i++) {
		int got = bus_read(bus, what);

		if (++counts[got] > 15)
			return got;
	}

	return -1;
}

/*
 * Returns a mask of the data lines that are in the wrong order. Such lines read back what was
 * written, but address the wrong columns.
 */
static unsigned int exchanged_lines(struct bus *bus)
{
	unsigned int wrong = 0;

	if (!echoes_each_line(bus, SET_COLUMN)) {
		for (int line = 0; line < 8; line++)
			if (echoes_each_line(bus, BIT(line)))
				return BIT(line) | BIT(DB6);
		return 0xff;
	}

	bus_write(bus, SET_COLUMN);
	for (int x = 0; x < CHIP_DOTS; x++)
		bus_write(bus, DATA | x);

	for (int line = 0; line < DB6; line++) {
		unsigned int column;

		bus_write(bus, SET_COLUMN);
		bus_write(bus, SET_COLUMN | BIT(line));
		bus_read(bus, DATA);
		column = bus_read(bus, DATA);
		/*
		 * If the line is really DB7, the instruction set the start line, and column 0
		 * stayed.
		 */
		if (column != BIT(line))
			wrong |= BIT(line) | (column ?: BIT(DB7));
	}

	return wrong;
}

static bool blame_order(struct bus *bus, unsigned int lines)
{
	if (!lines || lines == 0xff)
		return blame(bus, 0, "The panel answers, but no one fault explains how. Several wires may"
			     INDENT "be wrong at once." INDENT OTHER_CHIP);

	return blame(bus, lines, "These data lines are in the wrong order, and perhaps others too.");
}

static bool blame_no_echo(struct bus *bus)
{
	uint8_t status = bus_read_over(bus, STATUS, 0xff);

	if (status & STATUS_RESET)
		return blame(bus, 0, "The panel is held in reset. If its /RST pin comes from a GPIO or a buffer,\n"
			     "add the parameter reset or pin_reset. If not, tie it to the panel's VDD.");
	if (status & STATUS_BUSY)
		return blame(bus, 0, "The chip stays busy, so it has no clock. Check the 5 V.");
	if (switches(bus))
		return blame(bus, BIT(RS), "is open or stuck low: data is taken for instructions.");

	return blame(bus, BIT(RW), "is stuck high or shorted to E: reads work, writes do not.\n"
		     "       Power off: the level shifter fights the Pi's data lines.");
}

/* Find the wire at fault when the selected chip answers, but wrongly. */
static bool blame_bus(struct bus *bus)
{
	unsigned int open = floating_lines(bus), shorted = 0;
	int zeros, ones;

	if (open)
		return blame(bus, open, "is open: nothing comes back on it.");

	zeros = flood(bus, 0, DATA);
	ones = flood(bus, 0xff, DATA);
	if (zeros < 0 || ones < 0 || __builtin_popcount(ones & ~zeros) < 4)
		return blame_no_echo(bus);
	if (zeros & ones)
		blame(bus, zeros & ones, "is stuck high. Power off: it fights the Pi's pin.");
	if ((zeros | ones) != 0xff)
		blame(bus, ~(zeros | ones) & 0xff, "is stuck low, or open.");
	if (zeros & ~ones)
		blame(bus, zeros & ~ones, "comes back inverted.");
	if (zeros || ones != 0xff) {
		bus->verdict = format("%s" INDENT "%s\n", bus->verdict, ONLY_READS);
		return false;
	}
	if (flood(bus, 0xff, STATUS) == 0xff)
		return blame(bus, BIT(RS), "is stuck high: instructions are taken for data.");

	/* Whether high or low wins in a short, a byte with a single 1 reads back changed. */
	for (int line = 0; line < 8; line++)
		if (flood(bus, BIT(line), DATA) != (int)BIT(line))
			shorted |= BIT(line);
	if (shorted)
		return blame(bus, shorted, "These are shorted together.");

	return blame_order(bus, exchanged_lines(bus));
}

/*
 * Tell whether a select line works: whether some chip that is switched on with the line in one
 * state ignores an "off" with the line in the other.
 */
static bool select_has_effect(struct bus *bus, int line)
{
	for (unsigned int select = 0; select <= all_selects(bus); select++) {
		all_off(bus);
		command(bus, select, DISPLAY_ON);
		command(bus, select ^ BIT(line), DISPLAY_OFF);
		if (was_on(bus, select))
			return true;
	}

	return false;
}

static bool blame_selects(struct bus *bus)
{
	unsigned int dead = 0;

	for (int line = 0; line < bus->selects && line < 2; line++)
		if (!select_has_effect(bus, line))
			dead |= BIT(CS1 + line);
	if (dead)
		return blame(bus, dead, dead == BIT(CS2) ?
			     "is open or stuck. For a panel of 64x64 dots, pass --selects 1." :
			     "is open or stuck.");

	/* CS1 and CS2 work, so a further line keeps its chip selected, or two lines are joined. */
	for (int line = 2; line < bus->selects; line++)
		if (!select_has_effect(bus, line))
			dead |= BIT(CS1 + line);
	if (dead && answers(bus, 0) && answers(bus, all_selects(bus)))
		return blame(bus, dead, "is stuck, so its chip is always selected.");

	return blame(bus, BIT(CS1) | BIT(CS2), "These are shorted together.");
}

/* Returns a mask of FIRST and SECOND: those whose chip also takes a write made at @select. */
static unsigned int reach(struct bus *bus, unsigned int select)
{
	unsigned int reached;

	all_off(bus);
	command(bus, select, DISPLAY_ON);
	reached = (was_on(bus, FIRST) ? FIRST : 0) | (was_on(bus, SECOND) ? SECOND : 0);
	all_off(bus);

	return reached;
}

/* Describe a panel whose chips are selected as the parameter @shape says. */
static void panel_init(struct panel *panel, int shape, bool active_low)
{
	const struct params *params = params_with(params_parse("", false), shape);

	panel->params = active_low ? params_with(params, P_CS_ACTIVE_LOW) : params;
	panel->chips = shape_of(params)->chips;
	for (int chip = 0; chip < panel->chips; chip++)
		panel->selects[chip] = shape_select(panel->params, chip);
}

static bool find_line_per_chip(struct bus *bus, struct panel *panel, bool active_low)
{
	unsigned int found = 0;

	panel_init(panel, shape_with_lines(bus->selects)->param, active_low);
	for (int line = 0; line < bus->selects; line++)
		found |= answers(bus, panel->selects[line]) << line;

	if (~found & (FIRST | SECOND) & all_selects(bus))
		return blame_selects(bus);
	if (found & (found + 1))
		return blame(bus, BIT(CS3), "is open or stuck.");

	panel_init(panel, shape_with_lines(__builtin_popcount(found))->param, active_low);
	return true;
}

static bool find_chips(struct bus *bus, struct panel *panel)
{
	unsigned int by_low = reach(bus, 0), by_high = reach(bus, all_selects(bus));

	/* With a single select line, SECOND sets that line low, and FIRST sets it high. */
	if (by_low == SECOND && by_high == FIRST)
		panel_init(panel, P_SINGLE_CS, false);
	else if (!by_low != !by_high)
		return find_line_per_chip(bus, panel, by_low);
	else if (by_low || !answers(bus, 0) || !answers(bus, FIRST) || !answers(bus, SECOND))
		return blame_selects(bus);
	else if (answers(bus, FIRST | SECOND))
		panel_init(panel, P_DECODED256, false);
	else
		panel_init(panel, P_DECODED192, false);

	return true;
}

bool diagnose_wiring(struct bus *bus, struct panel *panel)
{
	all_off(bus);
	if (!answers(bus, FIRST) && !answers(bus, SECOND) && !answers(bus, 0) &&
	    !answers(bus, all_selects(bus)))
		return blame(bus, BIT(RW) | BIT(E),
			     "No answer: one of these is open or stuck, and there is no"
			     INDENT "telling which. Or the panel or the level shifter has no power."
			     INDENT OTHER_CHIP);
	if (!switches(bus))
		return blame_bus(bus);
	if (!find_chips(bus, panel))
		return false;

	for (int chip = 0; chip < panel->chips; chip++) {
		unsigned int exchanged;

		command(bus, panel->selects[chip], SET_PAGE);
		if (!switches(bus) || !echoes_each_line(bus, SET_COLUMN))
			return blame_bus(bus);
		exchanged = exchanged_lines(bus);
		if (exchanged)
			return blame_order(bus, exchanged);
	}

	/* Joined select lines make two chips look like one. */
	for (int chip = 1; chip < panel->chips; chip++) {
		all_off(bus);
		command(bus, panel->selects[chip - 1], DISPLAY_ON);
		if (was_on(bus, panel->selects[chip]))
			return blame(bus, 3 << (CS1 + chip - 1), "These are shorted together.");
	}
	all_off(bus);

	return true;
}

/* Make test bytes that differ from page to page. An odd round inverts those of the round before. */
static void make_page(uint8_t *bytes, int chip, int page, int round)
{
	unsigned int seed = chip * PAGES + page + round / 2 * 100;

	for (int x = 0; x < CHIP_DOTS; x++)
		bytes[x] = rand_r(&seed) >> 8 ^ -(round % 2);
}

static bool blame_byte(struct bus *bus, int chip, int page, int x, uint8_t got, uint8_t want)
{
	return blame(bus, 0, format("chip %d, page %d, column %d: 0x%02x, not 0x%02x." INDENT
				    "A wire makes poor contact, or the chip is damaged.",
				    chip + 1, page, x, got, want));
}

/* Test the RAM. All pages are written before any is read, so that pages which share RAM show up. */
bool diagnose_ram(struct bus *bus, const struct panel *panel)
{
	uint8_t want[CHIP_DOTS], got[CHIP_DOTS];
	int pages = panel->chips * PAGES;

	for (int round = 0; round < 2; round++) {
		for (int i = 0; i < 2 * pages; i++) {
			int chip = i % pages / PAGES, page = i % PAGES;

			bus->select = panel->selects[chip];
			make_page(want, chip, page, round);
			if (i < pages) {
				bus_store(bus, page, want);
				continue;
			}

			bus_fetch(bus, page, got);
			for (int x = 0; x < CHIP_DOTS; x++)
				if (got[x] != want[x])
					return blame_byte(bus, chip, page, x, got[x], want[x]);
		}
	}

	return true;
}

static int by_value(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

/*
 * Write a page with @gap_us between strobes. Returns the median time from one write to the next in
 * us, or 0 if a byte was lost.
 */
static int hurried_page(struct bus *bus, int gap_us)
{
	uint8_t want[CHIP_DOTS], got[CHIP_DOTS];
	int periods[CHIP_DOTS];

	make_page(want, 0, 0, gap_us);
	bus_write(bus, SET_PAGE);
	bus_write(bus, SET_COLUMN);
	bus->gap_ns = gap_us * 1000;
	for (int x = 0; x < CHIP_DOTS; x++) {
		int64_t before = bus->fell;

		bus_write(bus, DATA | want[x]);
		periods[x] = (bus->fell - before + 999) / 1000;
	}
	bus->gap_ns = 0;

	bus_fetch(bus, 0, got);
	qsort(periods, CHIP_DOTS, sizeof(*periods), by_value);

	return memcmp(got, want, sizeof(want)) ? 0 : periods[CHIP_DOTS / 2];
}

/*
 * Measure an upper bound on the busy time. A program cannot turn the bus around before the busy
 * flag has cleared, so write ever faster instead, until a byte is lost.
 */
int diagnose_busy_us(struct bus *bus, const struct panel *panel)
{
	int slowest = 0;

	for (int chip = 0; chip < panel->chips; chip++) {
		int bound = 70, period;

		bus->select = panel->selects[chip];
		for (int gap = 60; gap > 1 && (period = hurried_page(bus, gap)); gap = gap * 4 / 5)
			bound = period;
		if (bound > slowest)
			slowest = bound;
	}

	return slowest;
}
