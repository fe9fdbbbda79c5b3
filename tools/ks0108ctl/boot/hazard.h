/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef HAZARD_H
#define HAZARD_H

#include "boot/entry.h"

/* Each of these returns a message on what can do damage, or NULL. */
const char *hazard_of_change(const struct config *config, const struct entry *old,
			     const struct params *params);
const char *hazard_of_overlay(const struct config *config, const struct params *params);
const char *hazard_of_removal(const struct config *config, const struct entry *before,
			      const struct entry *after);
const char *hazard_of_probe(const struct params *params);

void hazards_of_wiring(const struct config *config, const struct entry *entries);

#endif
