/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef BLOCKS_H
#define BLOCKS_H

#include "picture/picture.h"

bool blocks_merge(struct pixel *pixels, unsigned long *width, unsigned long *height);

#endif
