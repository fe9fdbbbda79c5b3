// SPDX-License-Identifier: GPL-2.0-only
/* An MCP23017 from the side of its I2C bus. It has no interrupts or pull-ups. */
#include <linux/bits.h>
#include <linux/kernel.h>

#include "mcp23017.h"

enum { IODIR = 0x00, IPOL = 0x02, IOCON = 0x0a, GPIO = 0x12, OLAT = 0x14, REGISTERS = 0x16 };

#define IOCON_BANK	BIT(7)
#define IOCON_SEQOP	BIT(5)

void mcp23017_reset(struct mcp23017 *chip)
{
	*chip = (struct mcp23017){ .registers = { [IODIR] = 0xff, [IODIR + 1] = 0xff } };
}

/* Returns the register that the pointer was at, or REGISTERS if there is none. */
static unsigned int advance(struct mcp23017 *chip)
{
	u8 iocon = chip->registers[IOCON];
	unsigned int at = chip->pointer;

	if (iocon & IOCON_BANK) {
		/* Port A's registers start at 0, and port B's at 0x10. */
		chip->pointer += !(iocon & IOCON_SEQOP);
		at = at < 0x20 ? 2 * (at % 0x10) + at / 0x10 : REGISTERS;
	} else {
		chip->pointer = iocon & IOCON_SEQOP ? at ^ 1 : (at + 1) % REGISTERS;
	}

	return at == IOCON + 1 ? IOCON : min_t(unsigned int, at, REGISTERS);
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
	if (at < REGISTERS)
		chip->registers[at / 2 == GPIO / 2 ? OLAT + at % 2 : at] = byte;
}

u8 mcp23017_read(struct mcp23017 *chip, u16 pins)
{
	unsigned int at = advance(chip), port = at % 2;

	if (at / 2 == GPIO / 2)
		return pins >> 8 * port ^ chip->registers[IPOL + port];

	return at < REGISTERS ? chip->registers[at] : 0;
}

u16 mcp23017_outputs(const struct mcp23017 *chip)
{
	return ~(chip->registers[IODIR] | chip->registers[IODIR + 1] << 8);
}

u16 mcp23017_levels(const struct mcp23017 *chip)
{
	return chip->registers[OLAT] | chip->registers[OLAT + 1] << 8;
}
