/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MUX_H
#define MUX_H

#include "ctl.h"

/* These two work only for the Pi's own pins, and return NULL if the pin is not muxed away. */
const char *mux_owner(unsigned int gpio);
const char *mux_function(unsigned int gpio);

void mux_print_taken(void);
void mux_print_status(const char *of_node);

#endif
