// SPDX-License-Identifier: GPL-2.0-only
/*
 * The test of a chip. One that is leaving reset can report a good status and still
 * ignore writes, so it must echo bytes from its RAM. It may be showing its picture
 * meanwhile: the test borrows only four bytes, and plans them to be sent again.
 */
#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "acts.h"

#define KS0108_ANSWERS		3
#define KS0108_ECHO_BYTES	4
/* More bits than this that are wrong in both 0xa5 and 0x5a do not point at single lines. */
#define KS0108_FEW_LINES	3

/**
 * struct ks0108_echo - a run of strobes that goes on whatever the statuses say
 * @chip: the chip
 * @seen: the first fault that a status has shown
 * @status: the latest
 */
struct ks0108_echo {
	struct ks0108_chip *chip;
	enum ks0108_sight seen;
	u8 status;
};

/* The flag may be missing, so this goes by the clock as well. */
static u8 ks0108_echo_step(struct ks0108_echo *echo, int step)
{
	struct ks0108_chip *chip = echo->chip;
	u32 ns = max_t(u32, chip->trust.pace_ns, KS0108_DEFAULT_BUSY_NS);
	int byte;

	if (echo->seen <= KS0108_SLOW) {
		ks0108_bus_precharge(chip->bus);
		ks0108_bus_wait(chip->strobed + ns);
		echo->status = 0xff;
		echo->seen = ks0108_chip_poll(chip, &echo->status);
	}

	/* With R/W grounded, the poll was a write too. */
	byte = ks0108_chip_strobe(chip, step, chip->bus->fell + ns + chip->bus->tick);
	if (byte < 0)
		echo->seen = KS0108_GPIO_ERROR;
	ks0108_bus_yield(chip->bus);

	return byte;
}

/* The test at the present timing. Returns a fault, or KS0108_NOTHING_AMISS. */
struct ks0108_seen ks0108_exam_echo(struct ks0108_chip *chip)
{
	static const u8 bytes[KS0108_ECHO_BYTES] = { 0xa5, 0x5a, 0x3c, 0xc3 };
	struct ks0108_echo echo = { chip };
	u8 got[KS0108_ECHO_BYTES + 1], lines;
	unsigned int n;
	bool off;

	/* Twice, since no proof follows that could find a byte that has gone astray. */
	for (n = 0; n < 4; n++)
		ks0108_echo_step(&echo, n % 2 ? KS0108_SET_COLUMN : KS0108_SET_PAGE);
	for (n = 0; n < KS0108_ECHO_BYTES; n++)
		ks0108_echo_step(&echo, KS0108_DATA | bytes[n]);
	/* As in a proof, the last byte is fetched before an address and delivered after it. */
	for (n = 0; n <= KS0108_ECHO_BYTES; n++) {
		if (n % KS0108_ECHO_BYTES == 0)
			ks0108_echo_step(&echo, KS0108_SET_COLUMN);
		got[n] = ks0108_echo_step(&echo, KS0108_PLAN_COMPARE);
	}
	ks0108_plan_distrust_corner(&chip->plan, KS0108_ECHO_BYTES);

	off = echo.status & KS0108_STATUS_OFF;
	lines = (got[1] ^ bytes[0]) | (got[2] ^ bytes[1]);
	if (lines && hweight8(lines) <= KS0108_FEW_LINES && echo.seen != KS0108_GPIO_ERROR)
		return (struct ks0108_seen){ KS0108_BAD_RAM, lines };
	if (echo.seen > KS0108_SLOW)
		return (struct ks0108_seen){ echo.seen, .off = off };
	if (!memcmp(got + 1, bytes, sizeof(bytes)))
		return (struct ks0108_seen){ .off = off };
	for (n = 0; n < KS0108_ECHO_BYTES; n++)
		if (!memcmp(got + n, bytes, 2))
			return (struct ks0108_seen){ KS0108_ODD_READS };

	/* Lines that nothing drives may be pulled low, but then they do not say "off". */
	return (struct ks0108_seen){ echo.status ? KS0108_BAD_RAM : KS0108_SILENT };
}

/**
 * ks0108_exam() - test a chip, and find the bus timing that it needs
 * @chip: the chip
 * @width: the narrowest to try, unless its display is off
 *
 * The widest comes first, so that a fault is named by the best reads there can be.
 *
 * Return: KS0108_PASSED or a fault.
 */
struct ks0108_seen ks0108_exam(struct ks0108_chip *chip, unsigned int width)
{
	struct ks0108_seen seen, passed = { KS0108_PASSED, .inverted = chip->trust.inverted };
	struct ks0108_echo echo = { chip };

	ks0108_bus_stretch(chip->bus, ks0108_width_percent(KS0108_WIDTHS - 1));
	seen = ks0108_exam_echo(chip);
	if (seen.what)
		return seen;

	/* Then a reset explains its fault, and we can see what bit 5 says of "off". */
	passed.off = !chip->plan.want_on || seen.off != passed.inverted;
	if (passed.off) {
		width = 0;
		/* Twice, in case one is missed; the status before the third tells. */
		ks0108_echo_step(&echo, KS0108_DISPLAY_OFF);
		ks0108_echo_step(&echo, KS0108_DISPLAY_OFF);
		fsleep(KS0108_SWITCH_US);
		ks0108_echo_step(&echo, KS0108_DISPLAY_OFF);
		chip->plan.on = KS0108_UNKNOWN;
		passed.inverted = !echo.status;
	}

	for (passed.width = width; passed.width < KS0108_WIDTHS - 1; passed.width++) {
		ks0108_bus_stretch(chip->bus, ks0108_width_percent(passed.width));
		if (!ks0108_exam_echo(chip).what)
			break;
	}

	return echo.seen > KS0108_SLOW ? (struct ks0108_seen){ echo.seen } : passed;
}

/*
 * For a bus on which nothing has answered: 1 if this chip says that it is off, as one does
 * that has just got its power; else 0 or an error. If R/W is grounded, this sets its column.
 */
int ks0108_exam_listen(struct ks0108_chip *chip)
{
	int n, ret = 1;

	ks0108_bus_stretch(chip->bus, ks0108_width_percent(KS0108_WIDTHS - 1));
	/* Floating lines may happen to look like an answer, but not again and again. */
	for (n = 0; ret == 1 && n < KS0108_ANSWERS; n++)
		ret = ks0108_bus_write_unless_off(chip->bus, chip->number, KS0108_SET_COLUMN,
						  ks0108_chip_ready_at(chip));
	chip->strobed = chip->bus->fell;
	ks0108_plan_distrust(&chip->plan, 0);

	return ret;
}
