/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHORTS_H
#define SHORTS_H

#include "wiring/bus.h"

unsigned int shorts_find(struct bus *bus);

#endif
