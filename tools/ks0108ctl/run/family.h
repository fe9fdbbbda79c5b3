/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FAMILY_H
#define FAMILY_H

#include "ctl.h"

bool family_has(pid_t process);
void family_signal(int number, pid_t spared_group);

#endif
