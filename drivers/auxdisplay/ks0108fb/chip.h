/* SPDX-License-Identifier: GPL-2.0-only */
/* Facts of the KS0108 that every layer shares. */
#ifndef KS0108_CHIP_H
#define KS0108_CHIP_H

#include <linux/bits.h>

#define KS0108_MAX_CHIPS	4
#define KS0108_COLUMNS		64
#define KS0108_ROWS		64
#define KS0108_PAGES		8
#define KS0108_PAGE_ROWS	8

/* A write is nine bits: the byte, and above it the level of RS. */
#define KS0108_DISPLAY_OFF	0x3e
#define KS0108_DISPLAY_ON	0x3f
#define KS0108_SET_COLUMN	0x40
#define KS0108_SET_PAGE		0xb8
#define KS0108_SET_START	0xc0
#define KS0108_DATA		0x100

#define KS0108_STATUS_BUSY	BIT(7)
#define KS0108_STATUS_OFF	BIT(5)
#define KS0108_STATUS_RESET	BIT(4)
#define KS0108_STATUS_ZEROS	(BIT(6) | GENMASK(3, 0))

/* A byte keeps a chip busy for 1 to 3 periods of its clock. One of the usual clock: */
#define KS0108_SHORTEST_BUSY_NS	4000
/* Three of the slowest oscillator in tolerance: */
#define KS0108_DEFAULT_BUSY_NS	20000
/* Three of the slowest clock that the data sheet allows: */
#define KS0108_SLOWEST_BUSY_NS	60000
/* The display goes on or off within two rows of the scan, each 48 of those periods. */
#define KS0108_SWITCH_US	2000

#endif
