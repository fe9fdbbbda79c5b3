/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between kernel versions for an I2C GPIO controller. */
#ifndef KS0108_BUS_COMPAT_H
#define KS0108_BUS_COMPAT_H

#include <linux/version.h>

/* What set() and set_multiple() return. */
#if KERNEL_VERSION(6, 17, 0) > LINUX_VERSION_CODE
#define KS0108_SET_RESULT	void
#else
#define KS0108_SET_RESULT	int
#endif

/* The probe that takes only a client. */
#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define KS0108_I2C_PROBE	probe_new
#else
#define KS0108_I2C_PROBE	probe
#endif

#endif
