// SPDX-License-Identifier: GPL-2.0-only
/* Single strobes to one chip, and waiting for it. */
#include "acts.h"

/* Take a step of a plan. Returns a GPIO error, the byte of a KS0108_PLAN_COMPARE, or 0. */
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

/* Read the status until it says "ready". @status names the bits to sample, and gets the last. */
enum ks0108_sight ks0108_chip_poll(struct ks0108_chip *chip, u8 *status)
{
	enum ks0108_sight seen = KS0108_NOTHING_AMISS;
	u64 deadline = 0;
	bool late;
	int bits;

	do {
		/* Only a read begun after the deadline counts: we may be preempted in one. */
		late = deadline && ks0108_bus_now() > deadline;
		bits = ks0108_bus_read(chip->bus, chip->number, false, *status,
				       ks0108_chip_ready_at(chip));
		if (!deadline)
			deadline = chip->bus->fell + KS0108_TIMEOUT_NS;
		else if (chip->trust.state == KS0108_PACED)
			seen = KS0108_SLOW;
	} while (!late && bits >= 0 && (bits & ~KS0108_STATUS_OFF) == KS0108_STATUS_BUSY);

	*status = bits;
	if (bits < 0)
		return KS0108_GPIO_ERROR;
	if (bits & KS0108_STATUS_ZEROS)
		return KS0108_SILENT;
	if (bits & KS0108_STATUS_RESET)
		return KS0108_IN_RESET;
	if (bits & KS0108_STATUS_BUSY)
		return KS0108_STUCK;

	chip->strobed = 0;
	return seen;
}

/* Poll, unless the chip is known to be ready. */
enum ks0108_sight ks0108_chip_wait(struct ks0108_chip *chip)
{
	u8 status = KS0108_STATUS_BUSY;

	return chip->strobed ? ks0108_chip_poll(chip, &status) : KS0108_NOTHING_AMISS;
}
