/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef COPIES_H
#define COPIES_H

#include "boot/config.h"

void copies_check(const struct config *config);
void copies_make(const struct config *config);
void copies_remove(const struct config *config);

#endif
