/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the DRM interface of older kernels differs. Include this header last. */
#ifndef KS0108DRM_COMPAT_H
#define KS0108DRM_COMPAT_H

#include <linux/version.h>

#if KERNEL_VERSION(7, 2, 0) > LINUX_VERSION_CODE
#define drm_atomic_commit drm_atomic_state
#endif

/* Old kernels warn if a driver has no date, later ones ignore it, and the latest lack the field. */
#if KERNEL_VERSION(6, 12, 0) > LINUX_VERSION_CODE
#define KS0108DRM_DATE	.date = "0",
#else
#define KS0108DRM_DATE
#endif

#endif
