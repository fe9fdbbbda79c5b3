# SPDX-License-Identifier: GPL-2.0-only
obj-$(CONFIG_FB_KS0108) += ks0108fb.o
ks0108fb-y := burst.o bus.o chip.o core.o fbdev.o flush.o frame.o health.o pace.o panel.o plan.o \
	proof.o props.o readback.o sync.o sysfs.o

# define_trace.h includes trace.h by a path of its own.
CFLAGS_flush.o := -I$(src)
