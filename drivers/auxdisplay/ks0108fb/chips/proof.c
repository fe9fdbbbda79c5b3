// SPDX-License-Identifier: GPL-2.0-only
/* Making sure, by reading, that the chips hold their picture; and mending it if not. */
#include <linux/dev_printk.h>

#include "panel.h"

#define KS0108_REPAIR_PASSES	3

/* A proof that fails is one strike, and more if the repair then fails too. */
#define KS0108_STRIKES		8
#define KS0108_REPAIR_STRIKES	3

static unsigned int ks0108_proof_count_wrong(struct ks0108_panel *panel)
{
	unsigned long chips = ks0108_live_chips(panel);
	unsigned int i, count = 0;

	for_each_set_bit(i, &chips, panel->nr_chips)
		count += ks0108_plan_count_todo(&panel->chips[i].plan);

	return count;
}

/* The clock goes first. The proofs go only if reading cannot tell what the chips hold. */
static void ks0108_proof_strike(struct ks0108_panel *panel, bool mended)
{
	unsigned int i;

	panel->strikes += mended ? 1 : KS0108_REPAIR_STRIKES;
	if (panel->strikes < KS0108_STRIKES)
		return;

	panel->strikes = KS0108_STRIKES;
	if (!panel->poll_each)
		dev_warn(panel->dev, "writes keep getting lost; polling before each byte from now on\n");
	WRITE_ONCE(panel->poll_each, true);

	if (mended)
		return;

	if (panel->chips[0].plan.prove)
		dev_warn(panel->dev, "what is written does not read back; no longer checking\n");
	for (i = 0; i < panel->nr_chips; i++)
		panel->chips[i].plan.prove = false;
}

/* A lost address may have sent bytes anywhere, so read all of these chips, with polling. */
static void ks0108_proof_repair(struct ks0108_panel *panel, unsigned long chips)
{
	unsigned int pass, i;

	ks0108_pace_forget(panel);
	for_each_set_bit(i, &chips, panel->nr_chips)
		ks0108_health_ping(panel, i);

	for (pass = 0; chips && pass < KS0108_REPAIR_PASSES; pass++) {
		for_each_set_bit(i, &chips, panel->nr_chips)
			ks0108_plan_suspect(&panel->chips[i].plan, ULONG_MAX);
		ks0108_burst_read(panel);
		if (!pass)
			panel->lost_bytes += ks0108_proof_count_wrong(panel);

		ks0108_burst_write(panel);
		chips = ks0108_burst_read(panel);
	}

	panel->unmended |= chips;
	/* Chips that are gone are no fault of the proof's. */
	if (!panel->lost)
		ks0108_proof_strike(panel, !chips);
	ks0108_pace_learn(panel);
}

/* A reset leaves no trace on a chip whose display is off, but it zeroes the start line. */
static void ks0108_proof_write(struct ks0108_panel *panel)
{
	unsigned long dark = 0;
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++)
		if (panel->on && panel->chips[i].plan.on == KS0108_UNKNOWN)
			dark |= BIT(i);

	ks0108_burst_write(panel);
	for_each_set_bit(i, &dark, panel->nr_chips)
		ks0108_plan_suspect(&panel->chips[i].plan, 0);
	if (dark)
		ks0108_burst_write(panel);
}

/* Send what is planned, and prove it. */
void ks0108_proof_send(struct ks0108_panel *panel)
{
	bool any = ks0108_proof_count_wrong(panel);
	unsigned long doubted;

	if (!panel->pace.learned)
		ks0108_pace_learn(panel);

	ks0108_proof_write(panel);
	doubted = ks0108_burst_read(panel);
	if (doubted)
		ks0108_proof_repair(panel, doubted);
	else if (any)
		panel->strikes = 0;
}

/* Read a page of each chip, and write what differs. */
void ks0108_proof_audit(struct ks0108_panel *panel, unsigned int page)
{
	unsigned long doubted;
	unsigned int i;

	for (i = 0; i < panel->nr_chips; i++)
		ks0108_plan_suspect(&panel->chips[i].plan, BIT(page));
	doubted = ks0108_burst_read(panel);

	if (doubted & panel->slow) {
		ks0108_proof_repair(panel, doubted);
	} else {
		panel->corrected_bytes += ks0108_proof_count_wrong(panel);
		ks0108_proof_send(panel);
	}
}
