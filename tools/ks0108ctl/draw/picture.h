/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PICTURE_H
#define PICTURE_H

#include <stdarg.h>
#include <sys/types.h>
#include <time.h>

#include "ctl.h"

#include <magick/api.h>

Image *picture_load(const char *path, int least_side);

#endif
