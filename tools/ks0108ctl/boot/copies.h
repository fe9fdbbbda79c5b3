/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef COPIES_H
#define COPIES_H

#include "boot/config.h"

void copies_check(const struct config *config);
size_t copies_make(const struct config *config, bool dry_run);
const char *copies_original(const struct config *config);
void copies_remove(const struct config *config);
const char *copies_missing(const struct config *config);
bool copies_are_used(const struct config *config);

#endif
