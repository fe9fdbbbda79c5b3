// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shorts, from the Pi's own pins: an output reads back the level that its wire really
 * has. A short to E or R/W silences the panel, so its answers could not show this.
 */
#include "wiring/shorts.h"

/* Whether the level of wire @led goes with what @leader is set to, in one of its own states. */
static bool follows(struct bus *bus, int led, int leader)
{
	/* While R/W is high the data lines are the panel's to set. */
	if (led <= DB7 && leader == RW)
		return false;

	for (unsigned int own = 0; own <= BIT(led); own += BIT(led))
		if (~bus_impose(bus, own) & BIT(led) &&
		    bus_impose(bus, own | BIT(leader)) & BIT(led))
			return true;

	return false;
}

/* A mask of wires. This sends the panel nonsense, so it is for wiring that has already failed. */
unsigned int shorts_find(struct bus *bus)
{
	unsigned int shorted = 0;

	for (int led = 0; led < CS1 + bus->selects; led++)
		for (int leader = 0; leader < CS1 + bus->selects; leader++)
			if (led != leader && follows(bus, led, leader))
				shorted |= BIT(led) | BIT(leader);
	bus_impose(bus, 0);

	return shorted;
}
