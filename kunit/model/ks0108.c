// SPDX-License-Identifier: GPL-2.0-only
/* One KS0108, after Samsung's S6B0108 data sheet, and what can befall it. */
#include <linux/export.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "chips.h"

static u32 below(struct model *m, u32 limit)
{
	return prandom_u32_state(&m->random) % limit;
}

void model_ks0108_reset(struct model *m, int chip, u64 until)
{
	m->view.on[chip] = false;
	m->view.start[chip] = 0;
	m->chips[chip].told_on = false;
	m->chips[chip].reset_until = until;
}

/* The last edge of a clock up to @time. */
static u64 edge(const struct model *m, u64 time, u32 period)
{
	u32 since;

	div_u64_rem(time + m->config.phase_ns, period, &since);
	return time - since;
}

/* Let the displays follow what they were told, if their time has come. */
void model_pass(struct model *m, u64 now)
{
	unsigned long chips;

	for (chips = m->switching; chips; chips &= chips - 1) {
		int chip = __ffs(chips);
		struct model_chip *c = &m->chips[chip];

		if (now < c->switch_at)
			continue;

		m->switching &= ~BIT(chip);
		if (m->view.on[chip] != c->told_on &&
		    memchr_inv(m->view.ram[chip], 0, sizeof(m->view.ram[chip])))
			m->view.changes_shown++;
		m->view.on[chip] = c->told_on;
		if (c->told_on && memchr_inv(c->noise, 0, sizeof(c->noise)))
			m->view.noise_shown++;
	}
}
EXPORT_SYMBOL_GPL(model_pass);

static noinline void tell(struct model *m, int chip, u64 now, bool on)
{
	struct model_chip *c = &m->chips[chip];
	u32 period = m->config.row_ns, edges = m->config.row_edges;

	if (on == c->told_on)
		return;

	m->view.changes++;
	m->view.darkenings += !on;
	c->told_on = on;
	c->switch_at = edges ? edge(m, now, period) + edges * period : 0;
	m->switching |= BIT(chip);
	model_pass(m, now);
}

static void power_up(struct model *m, int chip, u64 now)
{
	struct model_chip *c = &m->chips[chip];

	*c = (struct model_chip){
		.page = -1,
		.column = -1,
		.output = below(m, 256),
		.deaf_until = now + (u64)m->config.deaf_us * NSEC_PER_USEC,
	};
	memset(c->noise, 0xff, sizeof(c->noise));
	prandom_bytes_state(&m->random, m->view.ram[chip], sizeof(m->view.ram[chip]));
	/* On a slow /RST the status owns up to only the first part of the reset. */
	model_ks0108_reset(m, chip, m->pins & BIT(SIG_RST) ? now + (c->deaf_until - now) / 2 :
							      U64_MAX);
}

void model_ks0108_fault(struct model *m, int chip, u64 now, const struct model_fault *fault)
{
	struct model_chip *c = &m->chips[chip];
	u32 i;

	switch (fault->kind) {
	case FAULT_PLUG:
	case FAULT_BROWNOUT:
		power_up(m, chip, now);
		fallthrough;
	case FAULT_RESET:
		model_ks0108_reset(m, chip, now + (u64)fault->arg * NSEC_PER_USEC);
		break;
	case FAULT_STICK:
	case FAULT_RELEASE:
		c->stuck = fault->kind == FAULT_STICK;
		break;
	case FAULT_RAM:
		for (i = 0; i < fault->arg; i++)
			m->view.ram[chip][below(m, 8)][below(m, 64)] ^= 1 + below(m, 255);
		break;
	case FAULT_START_LINE:
		m->view.start[chip] ^= 1 + below(m, 63);
		break;
	case FAULT_ADDRESS:
		c->page = below(m, 8);
		c->column = below(m, 64);
		break;
	}
	c->excused = true;
}

/* Whether a read gives the byte at the address, and not one that was fetched before. */
static bool reads_through(const struct model *m, const struct model_chip *c)
{
	return m->config.dummy == DUMMY_NEEDLESS ||
	       (m->config.dummy == DUMMY_IDLE && !c->addressed);
}

static bool bit5(const struct model *m, int chip)
{
	if (unlikely(m->config.bit5 >= BIT5_ALWAYS))
		return m->config.bit5 == BIT5_ALWAYS;

	return m->view.on[chip] == (m->config.bit5 == BIT5_INVERTED);
}

static u8 answer(struct model *m, int chip, u64 now, bool rs)
{
	struct model_chip *c = &m->chips[chip];
	bool busy = c->stuck || (now < c->busy_until && m->config.flag != FLAG_NONE);

	if (rs && unlikely(reads_through(m, c)) && c->page >= 0 && c->column >= 0)
		return m->view.ram[chip][c->page][c->column];
	if (rs)
		return c->output;

	return busy << 7 | bit5(m, chip) << 5 | (now < c->reset_until) << 4;
}

/*
 * Whether the chip takes the strobe that just ended. One that began while it
 * was busy is a violation, and one that also ended so is lost.
 */
static __always_inline bool accept(struct model *m, int chip, u64 now, s32 percent)
{
	struct model_chip *c = &m->chips[chip];
	u32 busy = m->config.busy_ns;

	if (c->stuck || m->rose < c->reset_until || m->rose < c->deaf_until) {
		c->excused = true;
		return false;
	}

	model_require(m, m->rose >= c->busy_until, BAD_BUSY);
	if (now < c->busy_until) {
		c->excused = true;
		return false;
	}

	if (unlikely(percent))
		busy = busy * (100 + percent) / 100;
	if (m->config.busy_varies)
		busy -= below(m, busy * 2 / 3 + 1);
	c->busy_until = now + busy;
	if (unlikely(m->config.clock_ns))
		c->busy_until = edge(m, c->busy_until, m->config.clock_ns);

	return true;
}

/* The byte at the address, which then moves on. Where it goes after 63 is anyone's guess. */
static __always_inline u8 *step(struct model *m, int chip, bool overwrite)
{
	struct model_chip *c = &m->chips[chip];
	int page, column;

	model_require(m, c->excused || (c->page >= 0 && c->column >= 0), BAD_NO_ADDRESS);
	if (c->page < 0)
		c->page = below(m, 8);
	page = c->page;
	column = c->column < 0 ? below(m, 64) : c->column;
	c->column = column < 63 ? column + 1 : -1;
	if (overwrite)
		c->noise[page] &= ~BIT_ULL(column);

	return &m->view.ram[chip][page][column];
}

static void chip_read(struct model *m, int chip, u64 now, bool rs)
{
	struct model_chip *c = &m->chips[chip];
	int column = c->column;

	if (!rs || !accept(m, chip, now, m->config.read_percent))
		return;

	if (!c->addressed || m->config.dummy != DUMMY_IDLE)
		c->output = *step(m, chip, false);
	if (c->addressed && m->config.dummy >= DUMMY_STAYS)
		c->column = column;
	c->addressed = false;
}

static void store(struct model *m, int chip, u8 *where, u8 value)
{
	if (*where == value)
		return;

	m->view.changes++;
	m->view.changes_shown += m->view.on[chip];
	*where = value;
}

static void chip_write(struct model *m, int chip, u64 now, bool rs, u8 byte)
{
	struct model_chip *c = &m->chips[chip];

	if (!accept(m, chip, now, rs ? 0 : m->config.command_percent))
		return;

	if (rs) {
		if (unlikely(m->flip_in) && !--m->flip_in)
			byte ^= BIT(below(m, 8));
		store(m, chip, step(m, chip, true), byte);
	} else if (byte >> 1 == 0x1f) {
		tell(m, chip, now, byte & 1);
	} else if (byte >> 6 == 1) {
		c->column = byte & 63;
		c->addressed = true;
		if (c->page >= 0)
			c->excused = false;
	} else if (byte >> 3 == 0x17) {
		c->page = byte & 7;
		c->addressed = true;
	} else if (byte >> 6 == 3) {
		store(m, chip, &m->view.start[chip], byte & 63);
	} else {
		m->view.violations[BAD_INSTRUCTION]++;
	}
}

const struct model_kind model_ks0108 = {
	.timing = {
		.cycle = 1000,
		.high = 450,
		.low = 450,
		.address_setup = 140,
		.address_hold = 10,
		.data_setup = 200,
		.data_hold = 10,
		.access = 320,
	},
	.power_up = power_up,
	.answer = answer,
	.read = chip_read,
	.write = chip_write,
};
