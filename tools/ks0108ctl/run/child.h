/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CHILD_H
#define CHILD_H

void child_guard(void (*clean_up)(void *data), void *data);
int child_run(char *const *argv);

#endif
