# SPDX-License-Identifier: GPL-2.0-only
obj-$(CONFIG_FB_KS0108_TEST) += ks0108-sim.o
ks0108-sim-y := model/ks0068.o model/ks0108.o model/mcp23017.o model/wires.o sim/gpio.o sim/i2c.o \
	sim/graft.o sim/overlay.o sim/mishap.o

obj-$(CONFIG_FB_KS0108_TEST) += ks0108-screen.o
ks0108-screen-y := sim/screen.o

# A distribution's kernel has no KUnit, but can still run the simulator.
ifdef CONFIG_KUNIT
obj-$(CONFIG_FB_KS0108_TEST) += ks0108-test.o
ks0108-test-y := bus_test.o frame_test.o ladder_test.o model_test.o plan_test.o
endif

ccflags-y := -I$(src) -I$(src)/../drivers/auxdisplay/ks0108fb
