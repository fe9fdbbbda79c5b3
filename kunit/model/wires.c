// SPDX-License-Identifier: GPL-2.0-only
/* The panel's pins: wiring faults, selection, and every edge against its minimum. */
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "chips.h"

#define SIG_ADDRESS	(BIT(SIG_RS) | BIT(SIG_RW) | SIG_CS)
#define MIN_RESET_NS	1000

static bool pin(const struct model *m, enum model_signal signal)
{
	return m->pins & BIT(signal);
}

/* The levels after shorts to each other and to the rails. */
static u32 after_shorts(const struct model *m, u32 levels)
{
	if (~levels & m->config.shorted)
		levels &= ~m->config.shorted;

	return (levels | m->config.stuck_high) & ~m->config.stuck_low;
}

static __always_inline unsigned long selected(const struct model *m)
{
	u32 lines = (m->config.cs_active_low ? ~m->pins : m->pins) >> SIG_CS1;
	unsigned long chips = 0;
	int i;

	if (m->unplugged || m->missing || !pin(m, SIG_VDD))
		return 0;
	if (m->config.ks0068_khz)
		return 1;
	if (!m->config.decoder_lines)
		return lines & (BIT(m->config.chips) - 1);

	for (i = 0; i < m->config.chips; i++)
		if ((lines & (BIT(m->config.decoder_lines) - 1)) == m->config.patterns[i])
			chips |= BIT(i);

	return chips;
}

static noinline void power_up(struct model *m, u64 now)
{
	int i;

	for (i = 0; i < m->config.chips; i++)
		m->kind->power_up(m, i, now);
}

static void power_down(struct model *m)
{
	memset(m->view.on, 0, sizeof(m->view.on));
	m->switching = 0;
	m->readers = 0;
}

static noinline void strike(struct model *m, u64 now, const struct model_fault *fault)
{
	int i;

	model_pass(m, now);
	if (fault->kind == FAULT_INPUT) {
		/* Each follows its pull, which is down unless it rests high. */
		m->wires &= ~fault->arg;
		model_drive(m, now, m->driven & ~fault->arg, m->wires);
	}
	if (fault->kind == FAULT_UNPLUG || fault->kind == FAULT_PLUG)
		m->unplugged = fault->kind == FAULT_UNPLUG;
	if (fault->kind == FAULT_UNPLUG)
		power_down(m);
	if (fault->kind == FAULT_MISS)
		m->miss_in = fault->arg + 1;
	if (fault->kind == FAULT_BIT)
		m->flip_in = fault->arg + 1;
	if (fault->kind == FAULT_BUSY)
		m->config.busy_ns = fault->arg;
	if (fault->kind == FAULT_BUSY || fault->kind == FAULT_DRIFT) {
		m->drift_to = fault->kind == FAULT_DRIFT ? fault->arg : 0;
		m->drifted = now;
	}
	if (fault->kind >= FAULT_MISS)
		return;

	for (i = 0; i < m->config.chips; i++)
		if (fault->chips & BIT(i))
			model_ks0108_fault(m, i, now, fault);
}

void model_inject(struct model *m, u64 now, const struct model_fault *fault)
{
	m->pending = *fault;
	if (!fault->after)
		strike(m, now, fault);
}
EXPORT_SYMBOL_GPL(model_inject);

/* The faults that take their time. */
static noinline void creep(struct model *m, u64 now)
{
	int i;

	m->missing = m->miss_in && !--m->miss_in;
	for (i = 0; m->missing && i < m->config.chips; i++)
		m->chips[i].excused = true;

	for (; m->drift_to && m->drifted + NSEC_PER_MSEC <= now; m->drifted += NSEC_PER_MSEC) {
		if (m->config.busy_ns == m->drift_to)
			m->drift_to = 0;
		else
			m->config.busy_ns += m->config.busy_ns < m->drift_to ? 1 : -1;
	}
}

static void ask_readers(struct model *m, u64 now)
{
	unsigned long chips;
	u8 byte = 0xff;

	for (chips = m->readers; chips; chips &= chips - 1)
		byte &= m->kind->answer(m, __ffs(chips), now, pin(m, SIG_RS));
	m->answer = (byte & ~m->config.read_low) ^ m->config.read_flip;
}

static void e_rises(struct model *m, u64 now)
{
	model_require(m, now - m->rose >= m->timing.cycle, BAD_E_CYCLE);
	model_require(m, now - m->fell >= m->timing.low, BAD_E_LOW);
	model_require(m, now - m->address_at >= m->timing.address_setup, BAD_ADDRESS_SETUP);
	m->rose = now;
	if (!m->view.first_strobe)
		m->view.first_strobe = now;
	if (unlikely(m->missing | m->miss_in | m->drift_to))
		creep(m, now);

	m->readers = pin(m, SIG_RW) ? selected(m) : 0;
	if (m->readers) {
		model_require(m, !(m->readers & (m->readers - 1)), BAD_TWO_READERS);
		ask_readers(m, now);
		m->prompt = m->config.late_one_in &&
			    prandom_u32_state(&m->random) % m->config.late_one_in;
	}
}

/* The panel charges the host's end of each data line that reaches it. */
static void settle_answer(struct model *m)
{
	u32 reached = SIG_DB & ~m->driven & ~m->config.open;

	m->wires = (m->wires & ~reached) |
		   (after_shorts(m, (m->wires & ~SIG_DB) | m->answer) & reached);
}

/* The chips that this pulse on E has reached. */
static __always_inline unsigned long strobed(struct model *m, u64 now)
{
	int i;

	if (likely(now - m->rose >= m->config.pulse_ns))
		return selected(m);

	for (i = 0; i < m->config.chips; i++)
		m->chips[i].excused = true;
	m->readers = 0;

	return 0;
}

static void connect(struct model *m)
{
	m->pins = after_shorts(m, m->wires) & ~m->config.open;
	m->view.levels = m->wires;
}

/* A write takes floating lines as they are, and by now they may have followed their pulls. */
static noinline void drain(struct model *m, u64 now)
{
	if (!m->config.pulled_down || now - m->data_at < m->config.drain_ns)
		return;

	m->wires &= ~SIG_DB | m->driven | m->config.rest_high;
	connect(m);
}

static void e_falls(struct model *m, u64 now)
{
	unsigned long chips = strobed(m, now);

	model_require(m, now - m->rose >= m->timing.high, BAD_E_HIGH);
	m->fell = now;
	m->view.last_strobe = now;
	m->wrote = !pin(m, SIG_RW);

	if (!m->wrote) {
		m->view.reads++;
		if (m->readers)
			settle_answer(m);
		m->readers = 0;
		for (; chips; chips &= chips - 1)
			m->kind->read(m, __ffs(chips), now, pin(m, SIG_RS));
		return;
	}

	m->readers = 0;
	m->view.writes++;
	m->view.last_write = now;
	model_require(m, now - m->data_at >= m->timing.data_setup, BAD_DATA_SETUP);
	if (unlikely(SIG_DB & ~m->driven & ~m->config.open)) {
		m->view.violations[BAD_UNDRIVEN]++;
		drain(m, now);
	}
	model_require(m, !chips || pin(m, SIG_RST), BAD_IN_RESET);
	for (; chips; chips &= chips - 1)
		m->kind->write(m, __ffs(chips), now, pin(m, SIG_RS), m->pins & SIG_DB);

	if (m->pending.after && !--m->pending.after)
		strike(m, now, &m->pending);
}

static noinline void rst_changes(struct model *m, u64 now)
{
	int i;

	if (pin(m, SIG_RST)) {
		model_require(m, now - m->reset_at >= MIN_RESET_NS, BAD_SHORT_RESET);
		m->view.resets++;
	}
	m->reset_at = now;

	for (i = 0; i < m->config.chips; i++) {
		model_ks0108_reset(m, i, pin(m, SIG_RST) ? now : U64_MAX);
		m->chips[i].deaf_until = now + (u64)m->config.deaf_us * NSEC_PER_USEC;
	}
}

static void light_changes(struct model *m, u64 now)
{
	if (pin(m, SIG_LIGHT))
		m->view.light_pulses++;
	else
		m->view.light_ns += now - m->light_at;
	m->light_at = now;
}

static void rw_rested(struct model *m, u64 now)
{
	m->view.rw_rested_ns = max(m->view.rw_rested_ns, now - max(m->address_at, m->fell));
}

/* Out of line: the model's own time counts in the benchmark, and most calls need none of this. */
static noinline void edges(struct model *m, u64 now, u32 changed)
{
	if (changed & BIT(SIG_VDD) && pin(m, SIG_VDD))
		power_up(m, now);
	else if (changed & BIT(SIG_VDD))
		power_down(m);
	if (changed & BIT(SIG_RST))
		rst_changes(m, now);
	if (changed & BIT(SIG_LIGHT))
		light_changes(m, now);

	if (changed & BIT(SIG_E) && pin(m, SIG_E))
		e_rises(m, now);
	else if (changed & BIT(SIG_E))
		e_falls(m, now);
}

/**
 * model_drive() - the host changes lines, all at the same instant
 * @m: the model
 * @now: the time
 * @driven: the signals that are now outputs
 * @levels: their levels
 */
void model_drive(struct model *m, u64 now, u32 driven, u32 levels)
{
	u32 before = m->pins, turned = driven ^ m->driven, changed;

	if (unlikely(m->switching))
		model_pass(m, now);
	m->driven = driven;
	m->wires = ((m->wires | m->config.rest_high) & ~driven) | (levels & driven);
	connect(m);
	changed = m->pins ^ before;

	/* The transceiver follows R/W alone. */
	model_require(m, !pin(m, SIG_RW) || !(driven & SIG_DB), BAD_CONTENTION);
	model_require(m, m->wires & BIT(SIG_VDD) || !(m->pins & driven & ~BIT(SIG_LIGHT)),
		      BAD_UNPOWERED);

	if (changed & SIG_ADDRESS) {
		model_require(m, !(before & BIT(SIG_E)) && now - m->fell >= m->timing.address_hold,
			      BAD_ADDRESS_HOLD);
		if (before & BIT(SIG_RW))
			rw_rested(m, now);
		m->address_at = now;
	}
	if ((changed | turned) & SIG_DB) {
		model_require(m, !m->wrote || now - m->fell >= m->timing.data_hold, BAD_DATA_HOLD);
		m->data_at = now;
	}

	if (changed & ~(SIG_ADDRESS | SIG_DB))
		edges(m, now, changed);
}
EXPORT_SYMBOL_GPL(model_drive);

/* The level at the host's end. Before read data is valid, that is still the old one. */
static __always_inline bool level(struct model *m, u64 now, enum model_signal signal)
{
	if (m->readers && BIT(signal) & SIG_DB) {
		u64 since = now - m->rose;

		model_require(m, since >= m->timing.access, BAD_EARLY_READ);
		if (!pin(m, SIG_RS) && m->config.flag != FLAG_LATCHED)
			ask_readers(m, now);
		if (since >= m->timing.access && (m->prompt || since >= m->config.late_ns) &&
		    since >= m->config.pulse_ns)
			settle_answer(m);
	}

	if (m->config.pulled_down && BIT(signal) & SIG_DB & ~m->driven &&
	    (!m->readers || BIT(signal) & m->config.open))
		return BIT(signal) & m->config.rest_high;

	return after_shorts(m, m->wires) & BIT(signal);
}

bool model_sample(struct model *m, u64 now, enum model_signal signal)
{
	bool wrong = unlikely(m->config.wrong_one_in) && BIT(signal) & SIG_DB &&
		     !(prandom_u32_state(&m->random) % m->config.wrong_one_in);

	return level(m, now, signal) != wrong;
}
EXPORT_SYMBOL_GPL(model_sample);

/* The wires and the chips' quirks change, and the chips keep what they hold. */
void model_rewire(struct model *m, const struct model_config *config)
{
	u32 *ns;

	m->config = *config;
	m->timing = m->kind->timing;
	for (ns = (u32 *)&m->timing; ns < (u32 *)(&m->timing + 1); ns++)
		*ns += *ns * config->slow_percent / 100;
	m->timing.address_hold = max(m->timing.address_hold, config->hold_ns);
	m->timing.data_hold = max(m->timing.data_hold, config->hold_ns);
	connect(m);
}
EXPORT_SYMBOL_GPL(model_rewire);

/* A panel that has just been powered, with /RST high and no line driven. */
void model_init(struct model *m, const struct model_config *config, u64 now)
{
	memset(m, 0, sizeof(*m));
	m->kind = config->ks0068_khz ? &model_ks0068 : &model_ks0108;
	m->wires = BIT(SIG_RST) | BIT(SIG_VDD) | config->rest_high;
	prandom_seed_state(&m->random, config->seed);
	model_rewire(m, config);
	power_up(m, now);
	if (!pin(m, SIG_RST))
		rst_changes(m, now);
}
EXPORT_SYMBOL_GPL(model_init);
