/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TMUX_H
#define TMUX_H

#include <signal.h>

#include "ctl.h"

/* tmux gives this word to "wide" in place of a program; see tmux_hold(). */
#define TMUX_HOLD	"--hold-pane"
/* The signal by which the holder says that the pane's terminal is free. */
#define TMUX_READY	SIGUSR1

struct tmux {
	int terminal;	/* the user's terminal, on which tmux draws */
	int pane;	/* the terminal for the program, or -1 */
	char *folder;	/* has tmux's socket and settings */
	pid_t client;	/* the process that draws, or 0 once it has ended */
};

extern const char tmux_settings[];

void tmux_start(struct tmux *tmux, int terminal, const sigset_t *mask);
int tmux_hold(pid_t owner);
void tmux_open_pane(struct tmux *tmux, pid_t holder);
bool tmux_is_running(struct tmux *tmux);
void tmux_end(struct tmux *tmux);

#endif
