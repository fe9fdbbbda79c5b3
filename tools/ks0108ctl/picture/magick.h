/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MAGICK_H
#define MAGICK_H

#include <stdarg.h>
#include <sys/types.h>
#include <time.h>

#include "picture/input.h"

#include <magick/api.h>

#endif
