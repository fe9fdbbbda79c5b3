/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef WISH_H
#define WISH_H

#include "draw/font.h"

/* Panels go by their device's name, as their numbers change. */
struct wish {
	char panel[64];
	struct font font;
};

bool wishes_exist(void);
int wishes_lock(void);

bool wish_get(int vt, struct wish *wish);
void wish_on(int vt, const char *panel, const struct font *font);
void wish_off(const char *panel);
bool wish_is_off(const char *panel);
void wish_lend(const char *panel, bool lent);
bool wish_is_lent(const char *panel);
int wish_first_terminal(const char *panel);

bool old_font_get(int vt, struct font *font);
void old_font_keep(int vt, const struct font *font);
void old_font_forget(int vt);

#endif
