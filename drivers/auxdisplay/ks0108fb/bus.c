// SPDX-License-Identifier: GPL-2.0-only
/*
 * The bus: GPIO lines and their timing.
 *
 * Each minimum is a deadline on the clock, counted from the return of the
 * GPIO call that starts it. A slow controller so pays for no needless delay,
 * and a fast one cannot break a minimum.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/gpio/consumer.h>
#include <linux/minmax.h>
#include <linux/processor.h>
#include <linux/timekeeping.h>

#include "bus.h"

/* From the S6B0108 data sheet, in ns. */
#define KS0108_T_CYCLE		1000
#define KS0108_T_HIGH		450	/* covers data set-up, 200, and read access, 320 */
#define KS0108_T_LOW		450
#define KS0108_T_SETUP		140
#define KS0108_T_HOLD		20

/* A transceiver needs this long to let go of the lines after R/W falls. */
#define KS0108_T_TURN		100

#define KS0108_MAX_TICK		(100 * NSEC_PER_USEC)
#define KS0108_TICK_SAMPLES	8

#define KS0108_DB_LINES		GENMASK(KS0108_RS - 1, KS0108_DB0)
#define KS0108_ADDRESS_LINES	GENMASK(KS0108_RW, KS0108_RS)

/* Takes no lock, so it also serves in a panic. */
u64 ks0108_bus_now(void)
{
	return ktime_get_mono_fast_ns();
}

/*
 * Two readings of a clock can be a whole tick apart with no time between them,
 * so add one. On a Pi Zero that is 1 us, which also rules out ndelay().
 */
static u64 ks0108_bus_after(const struct ks0108_bus *bus, u64 stamp, u32 ns)
{
	return stamp + ns * bus->timing_percent / 100 + bus->tick;
}

static void ks0108_bus_wait(u64 deadline)
{
	while (ks0108_bus_now() < deadline)
		cpu_relax();
}

/* Set those of the lines in @mask that differ, in one call. */
static void ks0108_bus_set(struct ks0108_bus *bus, unsigned long mask, unsigned long levels)
{
	unsigned long todo = (bus->levels ^ levels) & mask & bus->wired;
	struct gpio_desc *descs[KS0108_LINES];
	unsigned long values = 0;
	unsigned int n = 0;

	bus->levels ^= todo;
	for (; todo; todo &= todo - 1, n++) {
		descs[n] = bus->lines[__ffs(todo)];
		values |= (levels >> __ffs(todo) & 1) << n;
	}

	/* The _cansleep() calls would complain in a panic. */
	if (n && bus->can_sleep)
		gpiod_set_array_value_cansleep(n, descs, NULL, &values);
	else if (n > 1)
		gpiod_set_array_value(n, descs, NULL, &values);
	else if (n)
		gpiod_set_value(descs[0], values);
}

/* Change lines between two strobes. */
static void ks0108_bus_present(struct ks0108_bus *bus, unsigned long mask, unsigned long levels)
{
	unsigned long changed = (bus->levels ^ levels) & mask;

	if (!changed)
		return;

	ks0108_bus_wait(ks0108_bus_after(bus, bus->fell, KS0108_T_HOLD));
	ks0108_bus_set(bus, mask, levels);
	if (changed & KS0108_ADDRESS_LINES)
		bus->may_rise = max(bus->may_rise,
				    ks0108_bus_after(bus, ks0108_bus_now(), KS0108_T_SETUP));
}

/* Returns once E has been high for long enough. */
static void ks0108_bus_raise(struct ks0108_bus *bus, u64 not_before)
{
	u64 rose;

	ks0108_bus_wait(max(bus->may_rise, not_before));
	ks0108_bus_set(bus, BIT(KS0108_E), BIT(KS0108_E));
	rose = ks0108_bus_now();
	bus->may_rise = ks0108_bus_after(bus, rose, KS0108_T_CYCLE);
	ks0108_bus_wait(ks0108_bus_after(bus, rose, KS0108_T_HIGH));
}

static void ks0108_bus_lower(struct ks0108_bus *bus)
{
	ks0108_bus_set(bus, BIT(KS0108_E), 0);
	bus->fell = ks0108_bus_now();
	bus->may_rise = max(bus->may_rise, ks0108_bus_after(bus, bus->fell, KS0108_T_LOW));
}

/*
 * A transceiver drives our side whenever R/W is high. The data lines must be
 * inputs before R/W rises, and may be outputs only after it has fallen.
 */
static int ks0108_bus_turn_in(struct ks0108_bus *bus)
{
	unsigned int i;
	int ret;

	ks0108_bus_wait(ks0108_bus_after(bus, bus->fell, KS0108_T_HOLD));
	bus->reading = true;
	for (i = KS0108_DB0; i < KS0108_RS; i++) {
		ret = gpiod_direction_input(bus->lines[i]);
		if (ret)
			return ret;
	}

	return 0;
}

static int ks0108_bus_turn_out(struct ks0108_bus *bus, unsigned long levels)
{
	unsigned int i;
	int ret;

	ks0108_bus_present(bus, KS0108_ADDRESS_LINES, levels);
	ks0108_bus_wait(ks0108_bus_after(bus, ks0108_bus_now(), KS0108_T_TURN));
	for (i = KS0108_DB0; i < KS0108_RS; i++) {
		struct gpio_desc *line = bus->lines[i];

		/* The cooked call goes through pinctrl and its mutexes every time. */
		ret = gpiod_direction_output_raw(line,
						 !!(levels & BIT(i)) ^ gpiod_is_active_low(line));
		if (ret)
			return ret;
	}
	bus->levels = (bus->levels & ~KS0108_DB_LINES) | (levels & KS0108_DB_LINES);
	bus->reading = false;

	return 0;
}

/* Drive all lines but E. */
static int ks0108_bus_drive(struct ks0108_bus *bus, unsigned long levels)
{
	if (bus->reading)
		return ks0108_bus_turn_out(bus, levels);

	ks0108_bus_present(bus, KS0108_ADDRESS_LINES | KS0108_DB_LINES, levels);
	return 0;
}

/**
 * ks0108_bus_write() - write an instruction or a data byte
 * @bus: the bus
 * @chip: the chip to select
 * @word: the byte, with KS0108_DATA for data
 * @not_before: E rises no sooner; the other lines are set while waiting
 *
 * Return: 0, or a GPIO controller's error.
 */
int ks0108_bus_write(struct ks0108_bus *bus, unsigned int chip, u16 word, u64 not_before)
{
	int ret = ks0108_bus_drive(bus, bus->selects[chip] << KS0108_CS1 | word);

	if (ret)
		return ret;

	ks0108_bus_raise(bus, not_before);
	ks0108_bus_lower(bus);
	bus->writes++;

	return 0;
}

static int ks0108_bus_sample(struct ks0108_bus *bus, unsigned long mask)
{
	int byte = 0;

	for (; mask; mask &= mask - 1) {
		struct gpio_desc *line = bus->lines[__ffs(mask)];
		int level = bus->can_sleep ? gpiod_get_value_cansleep(line) : gpiod_get_value(line);

		if (level < 0)
			return level;
		byte |= level << __ffs(mask);
	}

	return byte;
}

/**
 * ks0108_bus_read() - read the status or a data byte
 * @bus: the bus, which stays turned around until the next write
 * @chip: the chip to select
 * @data: read the output register, not the status
 * @mask: the bits to sample; each costs a GPIO call
 * @not_before: E rises no sooner
 *
 * Return: the bits, or a GPIO controller's error.
 */
int ks0108_bus_read(struct ks0108_bus *bus, unsigned int chip, bool data, u8 mask,
		    u64 not_before)
{
	int ret;

	if (!(bus->levels & BIT(KS0108_RW))) {
		ret = ks0108_bus_turn_in(bus);
		if (ret)
			return ret;
	}

	ks0108_bus_present(bus, KS0108_ADDRESS_LINES,
			   BIT(KS0108_RW) | bus->selects[chip] << KS0108_CS1 | data << KS0108_RS);
	ks0108_bus_raise(bus, not_before);
	ret = ks0108_bus_sample(bus, mask);
	ks0108_bus_lower(bus);
	bus->reads++;

	return ret;
}

/*
 * Undriven lines read back their last level. Leave them all high, which no
 * status is. A panel that takes the next read for a write, because its R/W is
 * grounded, then sees a harmless "set start line".
 */
void ks0108_bus_precharge(struct ks0108_bus *bus)
{
	ks0108_bus_drive(bus, (bus->levels & ~BIT(KS0108_RW)) | KS0108_DB_LINES);
}

/* Leave every line low, so that none feeds a panel whose supply is cut. */
void ks0108_bus_park(struct ks0108_bus *bus)
{
	unsigned long levels = 0;
	unsigned int i;

	for (i = KS0108_CS1; i < KS0108_RW; i++)
		if (bus->lines[i] && gpiod_is_active_low(bus->lines[i]))
			levels |= BIT(i);
	ks0108_bus_drive(bus, levels);
}

/* Take the bus from a CPU that was stopped at any point, even inside a GPIO call. */
void ks0108_bus_seize(struct ks0108_bus *bus)
{
	u64 now = ks0108_bus_now();

	bus->levels = bus->wired;
	bus->may_rise = ks0108_bus_after(bus, now, KS0108_T_CYCLE);
	ks0108_bus_wait(ks0108_bus_after(bus, now, KS0108_T_HIGH));
	ks0108_bus_lower(bus);
	bus->reading = true;
	ks0108_bus_turn_out(bus, 0);
}

/* An upper bound on the clock's step: the least that two readings differ by. */
static u32 ks0108_bus_measure_tick(void)
{
	u64 tick = KS0108_MAX_TICK;
	unsigned int i;

	for (i = 0; i < KS0108_TICK_SAMPLES; i++) {
		u64 first = ks0108_bus_now(), next;

		while ((next = ks0108_bus_now()) == first)
			cpu_relax();
		tick = min(tick, next - first);
	}

	/* Steps that are no whole number of ns are rounded either way. */
	return tick + 1;
}

/**
 * ks0108_bus_init() - start using lines that were just claimed as low outputs
 * @bus: the bus
 *
 * Return: 0, or -ERANGE if the system's clock is too coarse to time the bus.
 */
int ks0108_bus_init(struct ks0108_bus *bus)
{
	unsigned int i;

	for (i = 0; i < KS0108_LINES; i++) {
		if (!bus->lines[i])
			continue;
		bus->wired |= BIT(i);
		if (gpiod_cansleep(bus->lines[i]))
			bus->can_sleep = true;
	}

	bus->tick = ks0108_bus_measure_tick();
	bus->fell = ks0108_bus_now();
	bus->may_rise = ks0108_bus_after(bus, bus->fell, KS0108_T_CYCLE);

	return bus->tick > KS0108_MAX_TICK ? -ERANGE : 0;
}
