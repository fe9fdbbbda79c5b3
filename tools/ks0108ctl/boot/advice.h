/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ADVICE_H
#define ADVICE_H

#include "boot/entry.h"

void advice_on_lines(const struct config *config);
void advice_on_entries(const struct config *config, const struct entry *entries);

#endif
