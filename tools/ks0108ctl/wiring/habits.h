/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef HABITS_H
#define HABITS_H

#include "wiring/bus.h"

bool habits_adopt(struct bus *bus);

#endif
