/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_BUS_H
#define KS0108_BUS_H

#include <linux/bits.h>
#include <linux/minmax.h>
#include <linux/types.h>

#include "chip.h"

struct device;
struct gpio_desc;
struct ks0108_expander;

/* The stretch of strobes that nothing will check: twice each minimum, and 1 us for E. */
#define KS0108_MARGIN_PERCENT	225

/* DB0-7 and RS come first, so that a nine-bit write is also its line levels. */
enum ks0108_line {
	KS0108_DB0,
	KS0108_RS = 8,
	KS0108_CS1,
	KS0108_RW = KS0108_CS1 + KS0108_MAX_CHIPS,
	KS0108_E,
	KS0108_LINES
};

#define KS0108_DB_LINES		GENMASK(KS0108_RS - 1, KS0108_DB0)
#define KS0108_ADDRESS_LINES	GENMASK(KS0108_RW, KS0108_RS)

/**
 * struct ks0108_stream - the way to an expander that queues strobes
 * @expander: or NULL if the lines are set by GPIO calls
 * @pins: its pin for each line, as a mask
 * @mask: all of those
 * @active_low: those whose lines are
 * @clock: the time of the last step
 * @step_ns: the least that a step takes
 * @error: why the expander has missed steps, until it is mended
 */
struct ks0108_stream {
	struct ks0108_expander *expander;
	u16 pins[KS0108_LINES];
	u16 mask;
	u16 active_low;
	u64 clock;
	u32 step_ns;
	int error;
};

/**
 * struct ks0108_bus - the parallel bus
 * @lines: by enum ks0108_line; NULL where not wired
 * @selects: for each chip, the pattern on the CS lines that selects it
 * @least_percent: every minimum is stretched to at least this
 * @percent: and at present to this
 * @wired: the lines that are not NULL
 * @levels: what the lines, all but E, were last set to
 * @can_sleep: one of the GPIO controllers may sleep
 * @arrays: lines are set by array writes
 * @posted: a call that sets a line may return before the line has changed
 * @atomic: the kernel has panicked, and nothing may sleep
 * @reading: a data line may be an input
 * @turning: inside a call that changes a line's direction
 * @early: the lines that are to change as soon as the next strobe ends
 * @turning_ns: the least time that making the data lines inputs has taken
 * @tick: the step of the clock, in ns
 * @lag: by how many ns the time from a posted change to our knowing of it can vary
 * @lead: the least time that has passed from @raising to the first sample of a read
 * @ns: the minima, stretched, and with a tick added
 * @addressed: when RS, R/W or a select line last changed
 * @raising: a moment just before E last rose
 * @rose: when E last rose
 * @looked: when the last read began to sample, however it was held up
 * @fell: when E last fell
 * @writes: write strobes so far
 * @reads: read strobes so far
 * @stream: for a backpack
 *
 * The owner fills in the first three, then calls ks0108_bus_init().
 */
struct ks0108_bus {
	struct gpio_desc *lines[KS0108_LINES];
	u32 selects[KS0108_MAX_CHIPS];
	u32 least_percent;

	u32 percent;
	unsigned long wired;
	unsigned long levels;
	bool can_sleep;
	bool arrays;
	bool posted;
	bool atomic;
	bool reading;
	bool turning;
	unsigned long early;
	u32 turning_ns;
	u32 tick;
	u32 lag;
	u32 lead;
	struct {
		u32 cycle, high, low, setup, hold, access, turn;
	} ns;
	u64 addressed;
	u64 raising;
	u64 rose;
	u64 looked;
	u64 fell;
	u64 writes;
	u64 reads;
	struct ks0108_stream stream;
};

/*
 * Where writes are posted, a hint lets one wait serve both the end of the next strobe
 * and the address of the one after, which differs in the lines of @change. The hold time
 * is then only that between two writes, which is ample unless the timing is stretched.
 */
static inline void ks0108_bus_expect(struct ks0108_bus *bus, unsigned long change)
{
	if (bus->posted && bus->percent == 100)
		bus->early = change;
}

static inline unsigned long ks0108_bus_select(const struct ks0108_bus *bus, unsigned int chip)
{
	return bus->selects[chip] << KS0108_CS1;
}

/*
 * A time before which the latest read took no sample. An interrupt may have held
 * it up, but cannot make this later than the sample would have been without.
 */
static inline u64 ks0108_bus_sampled(const struct ks0108_bus *bus)
{
	return bus->raising + bus->lead;
}

/* The first moment from @not_before on at which the minima let E rise. */
static inline u64 ks0108_bus_may_rise(const struct ks0108_bus *bus, u64 not_before)
{
	not_before = max3(not_before, bus->rose + bus->ns.cycle, bus->fell + bus->ns.low);

	return max(not_before, bus->addressed + bus->ns.setup);
}

/* Whether a change of the select lines costs more than a wait of @ns. */
static inline bool ks0108_bus_is_slower(const struct ks0108_bus *bus, u32 ns)
{
	return bus->can_sleep && bus->rose >= bus->raising + ns;
}

u64 ks0108_bus_now(void);
u64 ks0108_bus_wait(u64 deadline);
int ks0108_bus_init(struct ks0108_bus *bus);
void ks0108_bus_stretch(struct ks0108_bus *bus, u32 percent);
void ks0108_bus_yield(const struct ks0108_bus *bus);
bool ks0108_bus_seize(struct ks0108_bus *bus);
void ks0108_bus_park(struct ks0108_bus *bus);

int ks0108_bus_write(struct ks0108_bus *bus, unsigned int chip, u16 word, u64 not_before);
int ks0108_bus_read(struct ks0108_bus *bus, unsigned int chip, bool data, u8 mask,
		    u64 not_before);
int ks0108_bus_write_unless_off(struct ks0108_bus *bus, unsigned int chip, u16 word,
				u64 not_before);
void ks0108_bus_precharge(struct ks0108_bus *bus);

/* stream.c */
int ks0108_stream_init(struct ks0108_bus *bus, struct device *dev);
void ks0108_stream_drive(struct ks0108_bus *bus, unsigned long levels);
void ks0108_stream_write(struct ks0108_bus *bus, unsigned long levels, u64 not_before);
void ks0108_stream_flush(struct ks0108_bus *bus);
bool ks0108_stream_mend(struct ks0108_bus *bus);

/* restore.c */
bool ks0108_bus_restore_line(struct gpio_desc *line, bool level);
bool ks0108_bus_restore(struct ks0108_bus *bus);

#endif
