// SPDX-License-Identifier: GPL-2.0-only
/*
 * Quirks: ways in which a panel on good wires may differ from its data sheet. The driver allows for
 * them, so they must not be reported as faults.
 */
#include <string.h>
#include <sys/param.h>

#include "wiring/quirks.h"

/* The timing for a second try, in percent. It allows read data to come 10 us late. */
#define WIDE_PERCENT	1000

enum echo { NO_ECHO, ODD_ECHO, GOOD_ECHO };

/*
 * Run the driver's self-test: write four bytes, and read them back. The column is set anew before
 * the read that delivers the last byte.
 */
static enum echo echo(struct bus *bus)
{
	static const uint8_t bytes[] = { 0xa5, 0x5a, 0x3c, 0xc3 };
	uint8_t got[sizeof(bytes) + 1];

	bus_write(bus, SET_PAGE);
	bus_write(bus, SET_COLUMN);
	for (size_t i = 0; i < sizeof(bytes); i++)
		bus_write(bus, DATA | bytes[i]);
	for (size_t i = 0; i < sizeof(got); i++) {
		if (i % sizeof(bytes) == 0)
			bus_write(bus, SET_COLUMN);
		got[i] = bus_read_over(bus, DATA, 0xff);
	}

	if (!memcmp(got + 1, bytes, sizeof(bytes)))
		return GOOD_ECHO;

	return memmem(got, sizeof(got), bytes, 2) ? ODD_ECHO : NO_ECHO;
}

/* Try CS1 and CS2 unequal in both ways, because one of the two selects a chip on any panel. */
static enum echo any_echo(struct bus *bus)
{
	enum echo found = NO_ECHO;

	for (unsigned int select = 1; !found && select <= 2; select++) {
		bus->select = select;
		found = echo(bus);
	}

	return found;
}

static uint8_t status_after(struct bus *bus, unsigned int word)
{
	bus_write(bus, word);
	return bus_read_over(bus, STATUS, 0xff);
}

/*
 * Report the panel's quirks, and set the bus up for them, so that no wire gets the blame. Returns
 * false if reading cannot test this panel.
 */
bool quirks_adopt(struct bus *bus)
{
	enum echo found = any_echo(bus);
	int percent = bus->percent;
	uint8_t on, off;

	if (!found) {
		bus->percent = MAX(percent, WIDE_PERCENT);
		found = any_echo(bus);
	}

	/*
	 * Check the status too, as another kind of chip may echo, and so may exchanged data lines.
	 */
	on = status_after(bus, DISPLAY_ON);
	off = status_after(bus, DISPLAY_OFF);
	if (!found || (on | off) != STATUS_OFF || on == off) {
		bus->percent = percent;
		return true;
	}

	if (bus->percent != percent)
		puts("The bus is too slow for the chips' own timing. The driver slows down by\n"
		     "itself; shorter wires or a quicker level shifter would help.");
	if (on)
		puts("Status bit 5 is inverted. That does no harm.");
	if (found == ODD_ECHO)
		puts("It reads in an unusual order. That does no harm, but the driver then draws\n"
		     "without checks, and only the picture can show a bad wire.\n");
	bus->inverted = on && found == GOOD_ECHO;

	return found == GOOD_ECHO;
}
