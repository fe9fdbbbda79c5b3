/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A strict model of a panel, from the data sheets. It shares no code and no
 * constant with the driver. The caller supplies the time, in ns, and locking.
 * Documentation/model.md gives the source of each behaviour.
 *
 * tools/testing/emupi/model.py mirrors the enums and the first three structs.
 */
#ifndef KS0108_MODEL_H
#define KS0108_MODEL_H

#include <linux/bits.h>
#include <linux/prandom.h>
#include <linux/types.h>

#define MODEL_CHIPS	4

enum model_signal {
	SIG_DB0, SIG_RS = 8, SIG_RW, SIG_E, SIG_CS1, SIG_RST = SIG_CS1 + 4, SIG_VDD, SIG_LIGHT,
	MODEL_SIGNALS
};

#define SIG_DB		GENMASK(7, 0)
#define SIG_CS		GENMASK(SIG_CS1 + 3, SIG_CS1)

enum model_violation {
	BAD_E_CYCLE,
	BAD_E_HIGH,
	BAD_E_LOW,
	BAD_ADDRESS_SETUP,
	BAD_ADDRESS_HOLD,
	BAD_DATA_SETUP,
	BAD_DATA_HOLD,
	BAD_EARLY_READ,
	BAD_CONTENTION,		/* the host drives a data line while R/W is high */
	BAD_TWO_READERS,
	BAD_UNDRIVEN,		/* a write latched a floating line */
	BAD_BUSY,
	BAD_INSTRUCTION,
	BAD_NO_ADDRESS,		/* RAM was accessed at a page or column that is undefined */
	BAD_SHORT_RESET,
	BAD_IN_RESET,
	BAD_UNPOWERED,		/* the host drives an input high while it has the supply off */
	MODEL_VIOLATIONS
};

enum model_fault_kind {
	FAULT_BROWNOUT,		/* as a power-up, with a reset of @arg us */
	FAULT_RESET,		/* the same, but RAM is kept */
	FAULT_STICK,
	FAULT_RELEASE,
	FAULT_RAM,		/* @arg bytes change */
	FAULT_START_LINE,
	FAULT_ADDRESS,
	FAULT_UNPLUG,
	FAULT_PLUG,
	FAULT_MISS,		/* no chip sees the pulse on E that follows @arg others */
	FAULT_BIT,		/* the data byte that follows @arg others has a wrong bit */
	FAULT_BUSY,		/* the busy time becomes @arg ns */
	FAULT_DRIFT,		/* it moves towards @arg ns, by 1 ns each ms */
	FAULT_INPUT,		/* the host's pins of the signals in @arg become inputs */
};

enum model_flag {
	FLAG_LIVE,		/* the status changes while E is high */
	FLAG_LATCHED,		/* it is fixed as E rises */
	FLAG_NONE,		/* it never says "busy" */
};

/* What status bit 5 says. */
enum model_bit5 {
	BIT5_OFF,		/* it is set while the display is off */
	BIT5_INVERTED,		/* it is set while the display is on */
	BIT5_ALWAYS,
	BIT5_NEVER,
};

/* What the first data read after an address does. */
enum model_dummy {
	DUMMY_FETCHES,		/* as every read: gives the old byte, fetches one and moves on */
	DUMMY_NEEDLESS,		/* as every read: gives the byte at the address and moves on */
	DUMMY_STAYS,		/* fetches, but does not move on */
	DUMMY_IDLE,		/* nothing; the later ones are as with DUMMY_NEEDLESS */
};

struct model_config {
	u32 seed;
	u32 chips;
	u32 cs_active_low;
	u32 decoder_lines;	/* 0: a select line a chip */
	u32 patterns[MODEL_CHIPS];
	u32 busy_ns;		/* the longest after a data byte */
	u32 busy_varies;	/* from a third of busy_ns to all of it */
	s32 read_percent;	/* it is this much longer after a read */
	s32 command_percent;	/* and after an instruction */
	u32 clock_ns;		/* not 0: it is cut short, to end on an edge of such a clock */
	u32 row_ns;		/* the row clock's period */
	u32 row_edges;		/* the display goes on or off after so many of its edges */
	u32 phase_ns;		/* of both clocks */
	u32 flag;
	u32 dummy;
	u32 bit5;
	u32 late_ns;		/* from E's rise until read data arrives, if it is late */
	u32 late_one_in;	/* not 0: that happens to one read in so many, at random */
	u32 wrong_one_in;	/* not 0: one sample of a data line in so many is wrong */
	u32 pulse_ns;		/* no chip sees a shorter pulse on E */
	u32 hold_ns;		/* E falls slowly: the other lines must stay this long after it */
	u32 deaf_us;		/* after a power-up or /RST, writes are ignored this long */
	u32 slow_percent;	/* long wires: every minimum grows by this */
	u32 pulled_down;	/* an undriven data line reads low, not its last level */
	u32 drain_ns;		/* and the chips see it low once it has been left this long */
	u32 ks0068_khz;		/* not 0: a KS0068B with this oscillator */
	/* Masks of signals: */
	u32 stuck_low;
	u32 stuck_high;
	u32 open;
	u32 shorted;		/* to each other; low wins */
	u32 read_low;		/* cleared in all that the panel gives */
	u32 read_flip;		/* and then inverted */
	u32 rest_high;		/* pulled up while the host does not drive them */
	u32 gpios[MODEL_SIGNALS];
};

struct model_fault {
	u32 kind;
	u32 chips;		/* a mask */
	u32 arg;
	u32 after;		/* strike after this many more writes */
};

/* What a test may look at. */
struct model_view {
	u64 writes;
	u64 reads;
	u64 changes;		/* writes that altered RAM, the start line or on/off */
	u64 changes_shown;	/* changes that could be seen on the glass, however briefly */
	u64 noise_shown;	/* times that a display went on over power-up RAM */
	u64 darkenings;		/* times that one was told to go off */
	u64 resets;		/* pulses on /RST */
	u64 first_strobe;	/* the owner zeroes this to start a measurement */
	u64 last_strobe;
	u64 last_write;
	u64 light_ns;
	u64 light_pulses;
	u64 rw_rested_ns;	/* the longest that R/W has stayed high on an idle bus */
	u64 levels;
	u64 violations[MODEL_VIOLATIONS];
	u8 on[MODEL_CHIPS];
	u8 start[MODEL_CHIPS];
	u8 ram[MODEL_CHIPS][8][64];
	/* KS0068B; the last three are its latest instruction of each kind */
	u8 ddram[128];
	u8 cgram[64];
	u8 address, shift, entry_mode, display_mode, function;
	u8 pad[3];
};

/* Minima in ns, and how long read data takes. */
struct model_timing {
	u32 cycle, high, low, address_setup, address_hold, data_setup, data_hold, access;
};

struct model_chip {
	u64 busy_until;
	u64 reset_until;
	u64 deaf_until;
	u64 switch_at;		/* when the display follows @told_on */
	u64 noise[8];
	int page, column;	/* -1: undefined */
	u8 output;
	bool told_on;
	bool addressed;		/* no data has been read since an address was set */
	bool stuck;
	bool excused;		/* since a fault, the host cannot know the address */
};

struct model {
	struct model_config config;
	const struct model_kind *kind;
	struct model_timing timing;
	struct model_view view;
	struct model_chip chips[MODEL_CHIPS];
	struct model_fault pending;
	struct rnd_state random;
	bool unplugged;
	bool missing;		/* this pulse on E */
	u32 miss_in, flip_in;	/* pulses and data bytes to go, or 0 */
	u32 drift_to;		/* or 0 */
	u64 drifted;
	u32 switching;		/* chips whose display has yet to follow */

	u32 driven;		/* by the host */
	u32 wires;		/* at the host's end; a floating one keeps its level */
	u32 pins;		/* at the panel's end */
	u64 rose, fell, address_at, data_at, reset_at, light_at;
	bool wrote;
	u32 readers;		/* the chips that drive the data lines */
	u8 answer;		/* with this */
	bool prompt;		/* and are not late with it */

	bool in_cgram, second_nibble;
	u8 first_nibble;
};

void model_init(struct model *m, const struct model_config *config, u64 now);
void model_rewire(struct model *m, const struct model_config *config);
void model_pass(struct model *m, u64 now);
void model_drive(struct model *m, u64 now, u32 driven, u32 levels);
bool model_sample(struct model *m, u64 now, enum model_signal signal);
void model_inject(struct model *m, u64 now, const struct model_fault *fault);

#endif
