/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PARAMS_H
#define PARAMS_H

#include "ctl.h"

#define OVERLAY		"ks0108"
#define ENTRY		"dtoverlay=" OVERLAY

/* This word among the parameters selects the backpack's overlay. It is always put first. */
#define BACKPACK		"mcp23017"
#define BACKPACK_OVERLAY	OVERLAY "-" BACKPACK

/* The highest GPIO on the Pi's header. */
#define LAST_GPIO	27

/* The wires of the bus come first. */
enum pin {
	DB0, DB6 = 6, DB7, RS, RW, E, CS1, CS2, CS3, CS4, WIRES,
	RESET = WIRES, BACKLIGHT, VDD, PINS
};

struct pin_param {
	const char *name;
	unsigned int gpio;	/* the pin's default GPIO */
};

extern const struct pin_param params_pins[PINS];
extern const char *const wire_names[PINS];

bool params_is_known_to(const char *name, bool backpack);
bool params_is_known(const char *name);
const char *params_out_of_range(const char *name, const char *value);
char *params_check(const char *given);

/* In these functions, @params is a string as params_check() returns it. */
bool params_names(const char *params, const char *name);
bool params_has(const char *params, const char *name);
int params_number(const char *params, const char *name, int absent);
const char *params_line(const char *params);
const char *params_node(const char *params);
const char *params_panel(const char *params);
unsigned int params_default_gpio(const char *params, enum pin pin);
unsigned int params_gpio(const char *params, enum pin pin);
bool params_uses(const char *params, enum pin pin);
bool params_reads(const char *params);
int params_pin_on(const char *params, unsigned int gpio);
int params_twin(const char *params);
void params_print_entry(FILE *out, const char *params, const char *newline);

#endif
