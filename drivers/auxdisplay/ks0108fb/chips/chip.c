// SPDX-License-Identifier: GPL-2.0-only
/* Single strobes to one chip, and waiting for it. */
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/printk.h>
#include <linux/sched.h>
#include <linux/time64.h>

#include "panel.h"

bool ks0108_chip_lose(struct ks0108_panel *panel, unsigned int i, const char *fault)
{
	__set_bit(i, &panel->lost);
	panel->chips[i].fault = fault;
	return false;
}

u64 ks0108_chip_ready_at(const struct ks0108_panel *panel, unsigned int i)
{
	return panel->chips[i].strobed + panel->pace.ns;
}

/* Judge a status, or those of its bits that were sampled. */
static bool ks0108_chip_judge(struct ks0108_panel *panel, unsigned int i, int status)
{
	if (status < 0)
		return ks0108_chip_lose(panel, i, "GPIO error");
	if (status & KS0108_STATUS_ZEROS)
		return ks0108_chip_lose(panel, i, "no valid status");
	if (status & KS0108_STATUS_RESET)
		return ks0108_chip_lose(panel, i, "held in reset");
	if (status & KS0108_STATUS_BUSY) {
		if (!test_bit(i, &panel->down))
			panel->timeouts++;
		return ks0108_chip_lose(panel, i, "stuck busy");
	}

	return true;
}

/* The status bits in @mask once the chip is ready; or -EIO, and then it is given up. */
int ks0108_chip_status(struct ks0108_panel *panel, unsigned int i, u8 mask)
{
	u64 deadline = 0;
	bool late;
	int status;

	do {
		/* Only a read begun after the deadline counts: we may be preempted in one. */
		late = deadline && ks0108_bus_now() > deadline;
		status = ks0108_bus_read(&panel->bus, i, false, mask,
					 ks0108_chip_ready_at(panel, i));
		if (!deadline)
			deadline = panel->bus.fell + KS0108_TIMEOUT_NS;
		else if (panel->pace.ns)
			__set_bit(i, &panel->slow);
	} while (!late && status >= 0 && (status & ~KS0108_STATUS_OFF) == KS0108_STATUS_BUSY);

	if (!ks0108_chip_judge(panel, i, status))
		return -EIO;

	panel->chips[i].strobed = 0;
	return status;
}

/* Poll, unless the chip is known to be ready. */
bool ks0108_chip_wait(struct ks0108_panel *panel, unsigned int i)
{
	return !panel->chips[i].strobed || ks0108_chip_status(panel, i, KS0108_STATUS_BUSY) >= 0;
}

/* This and the next keep to the pace. While that is to poll, the caller waits first. */
bool ks0108_chip_write(struct ks0108_panel *panel, unsigned int i, u16 word)
{
	if (ks0108_bus_write(&panel->bus, i, word, ks0108_chip_ready_at(panel, i)))
		return ks0108_chip_lose(panel, i, "GPIO error");

	panel->chips[i].strobed = panel->bus.fell;
	return true;
}

/* The bits in @mask of the byte that the read before this one fetched, or an error. */
int ks0108_chip_read(struct ks0108_panel *panel, unsigned int i, u8 mask)
{
	int byte = ks0108_bus_read(&panel->bus, i, true, mask, ks0108_chip_ready_at(panel, i));

	panel->chips[i].strobed = panel->bus.fell;
	if (byte < 0)
		ks0108_chip_lose(panel, i, "GPIO error");

	return byte;
}

/* For when the busy flag cannot be trusted. */
void ks0108_chip_outwait(const struct ks0108_panel *panel)
{
	u32 ns = max3(panel->busy_ns, panel->pace.ns, (u32)KS0108_SLOWEST_BUSY_NS);

	fsleep(ns / NSEC_PER_USEC + 1);
}

/* Call this between strobes, in any long run of them. */
void ks0108_chip_yield(const struct ks0108_panel *panel)
{
	if (panel->atomic)
		return;

	/* A panic may be about to stop this CPU. Here, it would find the bus usable. */
	if (unlikely(oops_in_progress))
		fsleep(USEC_PER_MSEC);
	cond_resched();
}
