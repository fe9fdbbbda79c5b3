/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between kernel versions for the simulator. */
#ifndef KS0108_SIM_COMPAT_H
#define KS0108_SIM_COMPAT_H

#include <linux/of.h>
#include <linux/version.h>

/* What a GPIO controller's set() and set_multiple() return. */
#if KERNEL_VERSION(6, 17, 0) > LINUX_VERSION_CODE
#define SIM_SET_RESULT	void
#define SIM_SET_OK
#else
#define SIM_SET_RESULT	int
#define SIM_SET_OK	0
#endif

static inline int sim_overlay_apply(void *blob, u32 size, int *id)
{
#if KERNEL_VERSION(6, 6, 0) > LINUX_VERSION_CODE
	return of_overlay_fdt_apply(blob, size, id);
#else
	return of_overlay_fdt_apply(blob, size, id, NULL);
#endif
}

#endif
