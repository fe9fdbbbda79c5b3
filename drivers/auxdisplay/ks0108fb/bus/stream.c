// SPDX-License-Identifier: GPL-2.0-only
/*
 * Strobes as steps in an expander's queue.
 *
 * Nobody knows when a queued step lands, only the least time between two. So the bus's
 * times are here on a clock that counts steps, and to wait is to repeat a step.
 */
#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "bus.h"
#include "expander.h"

/* Set all lines, E too, no sooner than @not_before. Returns when that is. */
static u64 ks0108_stream_step(struct ks0108_bus *bus, unsigned long levels, u64 not_before)
{
	struct ks0108_stream *stream = &bus->stream;
	struct ks0108_expander *expander = stream->expander;
	u16 pins = stream->active_low;
	bool due;

	for (; levels; levels &= levels - 1)
		pins ^= stream->pins[__ffs(levels)];

	do {
		due = stream->clock + stream->step_ns >= not_before;
		stream->step_ns = expander->queue(expander, due ? stream->mask : 0, pins);
		stream->clock += stream->step_ns;
	} while (!due);

	return stream->clock;
}

/* Drive all lines but E. */
void ks0108_stream_drive(struct ks0108_bus *bus, unsigned long levels)
{
	bus->addressed = ks0108_stream_step(bus, levels, bus->fell + bus->ns.hold);
	bus->levels = levels;
}

/* The chip takes the data as E falls, so it may come as E rises. The address may not. */
void ks0108_stream_write(struct ks0108_bus *bus, unsigned long levels, u64 not_before)
{
	if ((bus->levels ^ levels) & KS0108_ADDRESS_LINES)
		ks0108_stream_drive(bus, levels);

	bus->levels = levels;
	bus->rose = ks0108_stream_step(bus, levels | BIT(KS0108_E),
				       ks0108_bus_may_rise(bus, not_before));
	bus->raising = bus->rose - bus->stream.step_ns;
	bus->fell = ks0108_stream_step(bus, levels, bus->rose + bus->ns.high);
}

/* Send what is queued, if this bus has a queue. */
void ks0108_stream_flush(struct ks0108_bus *bus)
{
	struct ks0108_expander *expander = bus->stream.expander;

	if (expander)
		bus->stream.error = expander->flush(expander);
}

/* Returns true if the expander had to be set up again, and has been. */
bool ks0108_stream_mend(struct ks0108_bus *bus)
{
	int ret = bus->stream.expander->mend(bus->stream.expander);

	bus->stream.error = min(ret, 0);

	return ret > 0;
}

/**
 * ks0108_stream_init() - stream, if all of the bus is on one expander that can
 * @bus: the bus, which is never read, after ks0108_bus_init()
 * @dev: the panel
 *
 * Return: 0 in either case, or an error.
 */
int ks0108_stream_init(struct ks0108_bus *bus, struct device *dev)
{
	struct gpio_chip *gpio = gpiod_to_chip(bus->lines[KS0108_E]);
	unsigned int i;

	if (!gpio || !gpio->parent ||
	    strcmp(dev_driver_string(gpio->parent), KS0108_EXPANDER_DRIVER))
		return 0;

	for_each_set_bit(i, &bus->wired, KS0108_LINES) {
		if (gpiod_to_chip(bus->lines[i]) != gpio)
			return 0;
		bus->stream.pins[i] = BIT(desc_to_gpio(bus->lines[i]) - gpio->base);
		bus->stream.mask |= bus->stream.pins[i];
		if (gpiod_is_active_low(bus->lines[i]))
			bus->stream.active_low |= bus->stream.pins[i];
	}

	/* So that the panel is unbound, or suspended, before the expander is. */
	if (!device_link_add(dev, gpio->parent, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(dev, -EINVAL, "cannot link to the expander\n");

	bus->stream.expander = gpiochip_get_data(gpio);
	bus->stream.clock = bus->fell;

	return 0;
}
