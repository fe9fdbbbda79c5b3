// SPDX-License-Identifier: GPL-2.0-only
/* Single strobes to one chip, and reading its status. */
#include "io.h"

/*
 * Carry out one step of a plan: a word to write, KS0108_PLAN_READ or KS0108_PLAN_COMPARE. Returns
 * a GPIO error, or the byte that was read for KS0108_PLAN_COMPARE, or else 0.
 */
int ks0108_chip_strobe(struct ks0108_chip *chip, int step, u64 not_before)
{
	int ret;

	if (step & KS0108_PLAN_READ)
		ret = ks0108_bus_read(chip->bus, chip->number, true,
				      step == KS0108_PLAN_COMPARE ? 0xff : 0, not_before);
	else
		ret = ks0108_bus_write(chip->bus, chip->number, step, not_before);
	chip->strobed = chip->bus->fell;

	return ret;
}

/**
 * ks0108_chip_poll() - read a chip's status, once its pace has passed
 * @chip: the chip
 * @status: names the bits to sample, and receives their levels
 * @wait: if the chip is busy, read again until it is ready
 *
 * Return: the fault that the status shows, if any.
 */
enum ks0108_fault ks0108_chip_poll(struct ks0108_chip *chip, u8 *status, bool wait)
{
	u64 deadline = 0;
	bool last;
	int bits;

	do {
		/* We may be preempted, so only a read that begins after the deadline counts. */
		last = !wait || (deadline && ks0108_bus_now() > deadline);
		bits = ks0108_bus_read(chip->bus, chip->number, false, *status,
				       ks0108_chip_ready_at(chip));
		deadline = deadline ?: chip->bus->fell + KS0108_TIMEOUT_NS;
	} while (!last && bits >= 0 && (bits & ~KS0108_STATUS_OFF) == KS0108_STATUS_BUSY);

	*status = bits;
	if (bits < 0)
		return KS0108_FAULT_GPIO;
	if (bits & KS0108_STATUS_ZEROS)
		return KS0108_FAULT_NO_STATUS;
	if (bits & KS0108_STATUS_RESET)
		return KS0108_FAULT_IN_RESET;
	if (bits & KS0108_STATUS_BUSY)
		return wait ? KS0108_FAULT_STUCK : KS0108_FAULT_SLOW;

	chip->strobed = 0;
	return KS0108_FAULT_NONE;
}

/* Poll the busy flag alone, which is quicker, and only if the chip is not known to be ready. */
enum ks0108_fault ks0108_chip_check_ready(struct ks0108_chip *chip, bool wait)
{
	u8 status = KS0108_STATUS_BUSY;

	return chip->strobed ? ks0108_chip_poll(chip, &status, wait) : KS0108_FAULT_NONE;
}
