/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PATTERN_H
#define PATTERN_H

#include "ctl.h"

void pattern_draw(struct screen *screen, int chips, int rotation);

#endif
