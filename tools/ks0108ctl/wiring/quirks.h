/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef QUIRKS_H
#define QUIRKS_H

#include "wiring/bus.h"

bool quirks_adopt(struct bus *bus);

#endif
