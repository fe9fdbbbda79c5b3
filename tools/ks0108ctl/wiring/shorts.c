// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding shorts from the Pi's own pins: an output reads back the level that its wire really has.
 * The panel's answers could not show a short to E or R/W, because that silences the panel.
 */
#include "wiring/shorts.h"

/* Tell whether wire @follower, when set low or when set high, follows the level of @leader. */
static bool follows(struct bus *bus, int follower, int leader)
{
	/* While R/W is high the panel drives the data lines, so they may change without a short. */
	if (follower <= DB7 && leader == RW)
		return false;

	for (unsigned int own = 0; own <= BIT(follower); own += BIT(follower))
		if (~bus_impose(bus, own) & BIT(follower) &&
		    bus_impose(bus, own | BIT(leader)) & BIT(follower))
			return true;

	return false;
}

/*
 * Returns a mask of the wires that are shorted together. The test sends the panel nonsense, so use
 * it only on wiring that has already failed.
 */
unsigned int shorts_find(struct bus *bus)
{
	unsigned int shorted = 0;

	for (int follower = 0; follower < CS1 + bus->selects; follower++)
		for (int leader = 0; leader < CS1 + bus->selects; leader++)
			if (follower != leader && follows(bus, follower, leader))
				shorted |= BIT(follower) | BIT(leader);
	bus_impose(bus, 0);

	return shorted;
}
