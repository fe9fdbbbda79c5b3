/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FIRMWARE_H
#define FIRMWARE_H

#include "boot/claims.h"
#include "boot/config.h"

struct claim *firmware_claims(const struct config *config);
bool firmware_board_knows(const struct config *config, const char *param);

#endif
