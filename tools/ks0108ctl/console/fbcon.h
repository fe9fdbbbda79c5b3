/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FBCON_H
#define FBCON_H

#include "ctl.h"

#define NO_SCREEN	-1

/* @fd may be any open framebuffer, because they all give access to the same table. */
int fbcon_screen_of(int fd, int vt);
void fbcon_move(int fd, int vt, int screen);
void fbcon_attach(int fd, int screen);
void fbcon_detach(void);
bool fbcon_is_attached(void);

#endif
