/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TONE_H
#define TONE_H

#include "picture/picture.h"

void tone_flatten(struct picture *picture, bool threshold);
void tone_stretch(struct picture *picture);
bool tone_is_two_level(const struct picture *picture);

#endif
