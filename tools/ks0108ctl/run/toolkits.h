/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TOOLKITS_H
#define TOOLKITS_H

void toolkits_use_framebuffer(const char *path);
void toolkits_use_card(int number);

#endif
