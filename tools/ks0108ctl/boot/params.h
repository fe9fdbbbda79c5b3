/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PARAMS_H
#define PARAMS_H

#include "ctl.h"

#define ENTRY	"dtoverlay=ks0108"

/* The wires of the bus come first. */
enum pin {
	DB0, DB6 = 6, DB7, RS, RW, E, CS1, CS2, CS3, CS4, WIRES,
	RESET = WIRES, BACKLIGHT, VDD, PINS
};

struct pin_param {
	const char *name;
	unsigned int gpio;	/* the default */
};

extern const struct pin_param params_pins[PINS];

const char *params_find(const char *name);
char *params_check(const char *given);

/* These take what params_check() returns. */
bool params_has(const char *params, const char *name);
unsigned int params_gpio(const char *params, enum pin pin);
void params_print_entry(FILE *out, const char *params, const char *newline);

#endif
