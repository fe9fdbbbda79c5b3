// SPDX-License-Identifier: GPL-2.0-only
/* The KS0068B character controller, with its data sheet's timing at 3 V, the stricter. */
#include <linux/string.h>

#include "chips.h"

#define EIGHT_BITS	BIT(4)	/* in "set function" */
#define TWO_LINES	BIT(3)
#define INCREMENT	BIT(1)	/* in "entry mode" */
#define SHIFT_ALONG	BIT(0)

/* Times at 250 kHz. */
#define LONG_US		1640
#define DATA_US		46
#define SHORT_US	40

static void clear(struct model *m)
{
	memset(m->view.ddram, ' ', sizeof(m->view.ddram));
	m->view.entry_mode |= INCREMENT;
}

static void power_up(struct model *m, int chip, u64 now)
{
	prandom_bytes_state(&m->random, m->view.cgram, sizeof(m->view.cgram));
	clear(m);
	m->view.function = 0x20 | EIGHT_BITS;
}

static void busy_for(struct model *m, u64 now, u32 us)
{
	m->chips[0].busy_until = now + us * 250000 / m->config.ks0068_khz;
}

/* The 80 characters are one run from 0, or two runs of 40 from 0 and 0x40. */
static void move(struct model *m, int by)
{
	int at = m->view.address;

	if (m->in_cgram) {
		at = (at + by) & 63;
	} else if (m->view.function & TWO_LINES) {
		at = ((at >> 6) * 40 + (at & 63) + by + 80) % 80;
		at = at / 40 * 0x40 + at % 40;
	} else {
		at = (at + by + 80) % 80;
	}
	m->view.address = at;
}

static void shift_left(struct model *m, int by)
{
	m->view.shift = (m->view.shift + by + 80) % 80;
}

static u8 *cell(struct model *m)
{
	return m->in_cgram ? &m->view.cgram[m->view.address] : &m->view.ddram[m->view.address];
}

static int direction(const struct model *m)
{
	return m->view.entry_mode & INCREMENT ? 1 : -1;
}

static void execute(struct model *m, u8 byte)
{
	if (byte & 0x80) {
		m->in_cgram = false;
		m->view.address = byte & 0x7f;
		model_require(m, m->view.function & TWO_LINES ? (byte & 63) < 40 : byte < 0x80 + 80,
			      BAD_NO_ADDRESS);
	} else if (byte & 0x40) {
		m->in_cgram = true;
		m->view.address = byte & 63;
	} else if (byte & 0x20) {
		m->view.function = byte;
	} else if (byte & 0x10) {
		if (byte & 0x08)
			shift_left(m, byte & 0x04 ? -1 : 1);
		else
			move(m, byte & 0x04 ? 1 : -1);
	} else if (byte & 0x08) {
		m->view.display_mode = byte;
	} else if (byte & 0x04) {
		m->view.entry_mode = byte;
	} else if (byte) {
		if (byte == 1)
			clear(m);
		m->in_cgram = false;
		m->view.address = 0;
		m->view.shift = 0;
	} else {
		m->view.violations[BAD_INSTRUCTION]++;
	}
}

/* On a 4-bit bus a byte is two strobes on DB4-7, the high half first. */
static bool byte_is_whole(struct model *m)
{
	if (!(m->view.function & EIGHT_BITS))
		m->second_nibble = !m->second_nibble;

	return !m->second_nibble;
}

static bool ready(struct model *m)
{
	bool ready = m->rose >= m->chips[0].busy_until;

	model_require(m, ready, BAD_BUSY);
	return ready;
}

static u8 answer(struct model *m, int chip, u64 now, bool rs)
{
	u8 byte = rs ? *cell(m) : (now < m->chips[0].busy_until) << 7 | m->view.address;

	return m->second_nibble ? byte << 4 : byte;
}

static void chip_read(struct model *m, int chip, u64 now, bool rs)
{
	if ((!rs || ready(m)) && byte_is_whole(m) && rs) {
		move(m, direction(m));
		busy_for(m, now, DATA_US);
	}
}

static void chip_write(struct model *m, int chip, u64 now, bool rs, u8 byte)
{
	if (!ready(m))
		return;

	if (m->second_nibble)
		byte = m->first_nibble | byte >> 4;
	m->first_nibble = byte & 0xf0;
	if (!byte_is_whole(m))
		return;

	if (!rs) {
		execute(m, byte);
		busy_for(m, now, byte < 4 ? LONG_US : SHORT_US);
		return;
	}

	*cell(m) = byte;
	move(m, direction(m));
	if (m->view.entry_mode & SHIFT_ALONG && !m->in_cgram)
		shift_left(m, direction(m));
	busy_for(m, now, DATA_US);
}

const struct model_kind model_ks0068 = {
	.timing = {
		.cycle = 1400,
		.high = 400,
		.low = 400,
		.address_setup = 60,
		.address_hold = 20,
		.data_setup = 140,
		.data_hold = 10,
		.access = 360,
	},
	.power_up = power_up,
	.answer = answer,
	.read = chip_read,
	.write = chip_write,
};
