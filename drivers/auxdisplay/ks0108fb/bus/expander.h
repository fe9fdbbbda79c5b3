/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_EXPANDER_H
#define KS0108_EXPANDER_H

#include <linux/types.h>

#define KS0108_EXPANDER_DRIVER	"ks0108mcp"

/**
 * struct ks0108_expander - how stream.c reaches mcp23017.c; it is the GPIO chip's data
 * @queue: add a step that gives the pins of a mask these levels. Returns the least
 *	time from the step before to this one, in ns
 * @flush: send what is queued. Returns the first error since the last @restore
 * @restore: set the expander up again if it has been reset or has missed a transfer.
 *	Returns 1 if so, 0 if there was no need, or an error
 *
 * These are pointers so that a panel on plain pins needs no second module.
 */
struct ks0108_expander {
	u32 (*queue)(struct ks0108_expander *expander, u16 mask, u16 levels);
	int (*flush)(struct ks0108_expander *expander);
	int (*restore)(struct ks0108_expander *expander);
};

#endif
