// SPDX-License-Identifier: GPL-2.0-only
/* Setting lines again that something else may have changed. */
#include <linux/bitops.h>
#include <linux/gpio/consumer.h>

#include "bus.h"

/*
 * A program that writes the controller's registers can make our output an input.
 * Returns true if it was one. Newer kernels say that of a pin muxed to another device too.
 */
bool ks0108_bus_restore_line(struct gpio_desc *line, bool level)
{
	if (!line || gpiod_cansleep(line))
		return false;

	if (gpiod_get_direction(line) > 0)
		return !gpiod_direction_output(line, level);

	gpiod_set_value(line, level);
	return false;
}

/* Returns true if a line had become an input, so that the chips may hold anything. */
bool ks0108_bus_restore(struct ks0108_bus *bus)
{
	struct gpio_desc *db0 = bus->lines[KS0108_DB0];
	unsigned int i = KS0108_LINES;
	bool found = false;

	if (bus->stream.expander)
		return ks0108_stream_mend(bus);
	if (bus->reading || bus->atomic)
		return false;

	ks0108_bus_wait(bus->fell + bus->ns.hold);
	WRITE_ONCE(bus->turning, true);
	/* E first, lest the rest be latched; R/W before the lines that a transceiver drives. */
	while (i--)
		found |= ks0108_bus_restore_line(bus->lines[i], bus->levels & BIT(i));

	/*
	 * An expander that was reset has only inputs, while its driver remembers outputs
	 * and so does not send them. A real change makes it send the whole register.
	 */
	if (gpiod_cansleep(db0)) {
		gpiod_direction_input(db0);
		gpiod_direction_output(db0, bus->levels & BIT(KS0108_DB0));
	}
	WRITE_ONCE(bus->turning, false);
	/* That may have ended a pulse on E. */
	bus->fell = ks0108_bus_now();

	return found;
}
