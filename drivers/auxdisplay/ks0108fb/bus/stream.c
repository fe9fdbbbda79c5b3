// SPDX-License-Identifier: GPL-2.0-only
/*
 * The transport for an I2C backpack, whose expander takes a queue of steps. A step gives all the
 * lines new levels, and a strobe is two or three steps.
 *
 * Nobody knows when a queued step lands, only the least time between two. So here the bus's
 * times are on a clock that counts steps, and to wait is to repeat a step.
 */
#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/string.h>

#include "expander.h"
#include "transport.h"

#define KS0108_STREAM_RESTORED \
"the backpack was reset or missed a transfer; repainting. Check its 5 V, and shorten SDA and SCL"

/**
 * struct ks0108_stream - the way to an expander
 * @expander: its queue
 * @pins: for each line of the bus, the expander's pin as a mask
 * @mask: all of those pins
 * @active_low: the pins whose level is the opposite of their line's
 * @clock: the time of the last step
 * @step_ns: the least that a step takes
 */
struct ks0108_stream {
	struct ks0108_expander *expander;
	u16 pins[KS0108_LINES];
	u16 mask;
	u16 active_low;
	u64 clock;
	u32 step_ns;
};

/* Set all lines, E too, no sooner than @not_before. Returns the time of that step. */
static u64 ks0108_stream_step(struct ks0108_stream *stream, unsigned long levels, u64 not_before)
{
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

static int ks0108_stream_drive(struct ks0108_bus *bus, unsigned long levels)
{
	bus->addressed = ks0108_stream_step(bus->stream, levels, bus->fell + bus->ns.hold);
	bus->levels = levels;

	return 0;
}

/* The chip takes the data as E falls, so the data may change as E rises. The address may not. */
static int ks0108_stream_write(struct ks0108_bus *bus, unsigned long levels, u64 not_before)
{
	if ((bus->levels ^ levels) & KS0108_ADDRESS_LINES)
		ks0108_stream_drive(bus, levels);

	bus->levels = levels;
	bus->rose = ks0108_stream_step(bus->stream, levels | BIT(KS0108_E),
				       ks0108_bus_may_rise(bus, not_before));
	bus->raising = bus->rose - bus->stream->step_ns;
	bus->fell = ks0108_stream_step(bus->stream, levels, bus->rose + bus->ns.high);

	return 0;
}

static void ks0108_stream_flush(struct ks0108_bus *bus)
{
	bus->error = bus->stream->expander->flush(bus->stream->expander);
}

/* Asking the expander takes one short transfer, so this is done for each update. */
static const char *ks0108_stream_restore(struct ks0108_bus *bus, bool thorough)
{
	int ret = bus->stream->expander->restore(bus->stream->expander);

	bus->error = min(ret, 0);
	if (ret <= 0)
		return NULL;

	bus->recoveries++;
	return KS0108_STREAM_RESTORED;
}

static const struct ks0108_transport ks0108_stream_transport = {
	.write = ks0108_stream_write,
	.drive = ks0108_stream_drive,
	.flush = ks0108_stream_flush,
	.restore = ks0108_stream_restore,
};

/* Become the bus's transport, if all its lines are on one of our expanders. Else do nothing. */
int ks0108_stream_init(struct ks0108_bus *bus, struct device *dev)
{
	struct gpio_chip *gpio = gpiod_to_chip(bus->lines[KS0108_E]);
	struct ks0108_stream stream = { .clock = bus->fell };
	unsigned int i;

	if (!gpio || !gpio->parent ||
	    strcmp(dev_driver_string(gpio->parent), KS0108_EXPANDER_DRIVER))
		return 0;

	stream.expander = gpiochip_get_data(gpio);
	for_each_set_bit(i, &bus->wired, KS0108_LINES) {
		if (gpiod_to_chip(bus->lines[i]) != gpio)
			return 0;
		stream.pins[i] = BIT(desc_to_gpio(bus->lines[i]) - gpio->base);
		stream.mask |= stream.pins[i];
		if (gpiod_is_active_low(bus->lines[i]))
			stream.active_low |= stream.pins[i];
	}

	/* The link has the panel unbound, or suspended, before the expander is. */
	if (!device_link_add(dev, gpio->parent, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(dev, -EINVAL, "cannot link to the expander\n");

	bus->stream = devm_kmemdup(dev, &stream, sizeof(stream), GFP_KERNEL);
	if (!bus->stream)
		return -ENOMEM;

	bus->transport = &ks0108_stream_transport;
	bus->name = "the backpack";
	bus->advice = "Check its four wires";

	return 0;
}
