// SPDX-License-Identifier: GPL-2.0-only
/* An MCP23017 from the side of its I2C bus. It has no interrupts, pull-ups or second bank. */
#include <linux/bug.h>
#include <linux/kernel.h>

#include "mcp23017.h"

enum { IODIR = 0x00, IPOL = 0x02, IOCON = 0x0a, GPIO = 0x12, OLAT = 0x14 };

/* BANK and SEQOP, which would change how the pointer moves. */
#define IOCON_NOT_MODELLED	0xa0

void mcp23017_reset(struct mcp23017 *chip)
{
	*chip = (struct mcp23017){ .registers = { [IODIR] = 0xff, [IODIR + 1] = 0xff } };
}

static unsigned int advance(struct mcp23017 *chip)
{
	unsigned int at = chip->pointer % ARRAY_SIZE(chip->registers);

	chip->pointer = at + 1;
	return at;
}

/* The first byte of a message is the number of a register. */
void mcp23017_write(struct mcp23017 *chip, bool first, u8 byte)
{
	unsigned int at;

	if (first) {
		chip->pointer = byte;
		return;
	}

	at = advance(chip);
	WARN_ON(at / 2 == IOCON / 2 && byte & IOCON_NOT_MODELLED);
	chip->registers[at / 2 == GPIO / 2 ? OLAT + at % 2 : at] = byte;
}

u8 mcp23017_read(struct mcp23017 *chip, u16 pins)
{
	unsigned int at = advance(chip), port = at % 2;

	if (at / 2 == GPIO / 2)
		return pins >> 8 * port ^ chip->registers[IPOL + port];

	return chip->registers[at];
}

u16 mcp23017_outputs(const struct mcp23017 *chip)
{
	return ~(chip->registers[IODIR] | chip->registers[IODIR + 1] << 8);
}

u16 mcp23017_levels(const struct mcp23017 *chip)
{
	return chip->registers[OLAT] | chip->registers[OLAT + 1] << 8;
}
