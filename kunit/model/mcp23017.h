/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_MODEL_MCP23017_H
#define KS0108_MODEL_MCP23017_H

#include <linux/types.h>

#define MCP23017_PINS	16

/* Its registers as they lie after a reset: each of port A is followed by that of port B. */
struct mcp23017 {
	u8 registers[22];
	u8 pointer;
};

void mcp23017_reset(struct mcp23017 *chip);
void mcp23017_write(struct mcp23017 *chip, bool first, u8 byte);
u8 mcp23017_read(struct mcp23017 *chip, u16 pins);

/* Port A is in the low byte of each. */
u16 mcp23017_outputs(const struct mcp23017 *chip);
u16 mcp23017_levels(const struct mcp23017 *chip);

#endif
