# SPDX-License-Identifier: GPL-2.0-only
# Out of tree no Kconfig runs, so the symbols are set here or on make's command line.
export CONFIG_FB_KS0108 := m

obj-$(CONFIG_FB_KS0108) += drivers/auxdisplay/ks0108fb/
obj-$(CONFIG_FB_KS0108_TEST) += kunit/
