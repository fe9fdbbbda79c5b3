/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Facts of the KS0108 that every layer shares.
 *
 * A chip drives 64x64 dots from its RAM, which has 8 pages of 64 bytes. A byte is a column of 8
 * dots. Instructions set the page and the column, and each byte of data then moves the column on.
 * The start line is the row of RAM that is shown at the top, so changing it scrolls the picture.
 */
#ifndef KS0108_CHIP_H
#define KS0108_CHIP_H

#include <linux/bits.h>

#define KS0108_MAX_CHIPS	4
#define KS0108_COLUMNS		64
#define KS0108_ROWS		64
#define KS0108_PAGES		8
#define KS0108_PAGE_ROWS	8
#define KS0108_ALL_PAGES	GENMASK(KS0108_PAGES - 1, 0)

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

/* A byte keeps a chip busy for 1 to 3 periods of its clock. At the usual 250 kHz, one is 4 us. */
#define KS0108_SHORTEST_BUSY_NS	4000
/* Three periods of the slowest oscillator that is within tolerance. */
#define KS0108_DEFAULT_BUSY_NS	20000
/* Three periods of the slowest clock that the data sheet allows. */
#define KS0108_SLOWEST_BUSY_NS	60000
/* The display goes on or off within two rows of the scan, each 48 of those periods. */
#define KS0108_SWITCH_US	2000

#endif
