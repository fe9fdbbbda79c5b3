// SPDX-License-Identifier: GPL-2.0-only
/* The wide command, which gives a program a terminal that is larger than the panel. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/child.h"
#include "wide/tmux.h"

#define TERMINAL_TYPE	"screen-ks0108-wide"

/* Returns the user's terminal, open for reading and writing if that is allowed. */
static int find_terminal(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		int both_ways = open(ttyname(fd) ?: "", O_RDWR | O_NOCTTY | O_CLOEXEC);

		if (isatty(fd))
			return both_ways < 0 ? fd : both_ways;
	}

	errx(FAILED, "wide needs a terminal, such as the console on the panel");
}

/* Run the program with the pane in place of the user's terminal. Pipes and files are kept. */
static __noreturn void be_the_program(int pane, char *const *argv)
{
	if (setsid() < 0 || ioctl(pane, TIOCSCTTY, 0))
		err(FAILED, "cannot take over tmux's terminal");
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (isatty(fd))
			dup2(pane, fd);

	setenv("TERM", TERMINAL_TYPE, true);
	/* A program believes these two more than it believes its terminal. */
	unsetenv("COLUMNS");
	unsetenv("LINES");
	child_exec(argv);
}

/* Wait for the pane. Returns 0 once it is ready, or else the signal that came first. */
static int wait_for_pane(struct tmux *tmux, const sigset_t *awaited)
{
	siginfo_t info;

	for (;;) {
		int number = sigwaitinfo(awaited, &info);

		if (number == TMUX_READY) {
			tmux_open_pane(tmux, info.si_pid);
			return 0;
		}
		if (number > 0 && (number != SIGCHLD || !tmux_is_running(tmux)))
			return number;
	}
}

/* Pass signals on to the program until it ends. Returns its wait status. */
static int wait_for_program(pid_t program, const sigset_t *awaited)
{
	int status, number;

	for (;;) {
		if (waitpid(program, &status, WNOHANG | WUNTRACED) == program) {
			if (!WIFSTOPPED(status))
				return status;
			/* The pane has no shell that could undo a Ctrl-Z. */
			kill(-program, SIGCONT);
		}

		number = sigwaitinfo(awaited, NULL);
		if (number > 0 && number != SIGCHLD)
			kill(program, number);
	}
}

int command_wide(const struct options *options)
{
	static const int signals[] = { SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, TMUX_READY };
	sigset_t awaited, before;
	struct tmux tmux;
	pid_t program;
	int status;

	if (!strcmp(options->argument, TMUX_HOLD) && options->arguments[1])
		return tmux_hold(parse_number(TMUX_HOLD, options->arguments[1], 1, INT32_MAX));

	/* If SIGCHLD were left ignored, there would be no exit status to wait for. */
	signal(SIGCHLD, SIG_DFL);
	sigemptyset(&awaited);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&awaited, signals[i]);
	sigprocmask(SIG_BLOCK, &awaited, &before);

	tmux_start(&tmux, find_terminal(), &before);
	/* A signal's number is also the wait status of a process that the signal has killed. */
	status = wait_for_pane(&tmux, &awaited);
	if (!status) {
		program = child_fork();
		if (!program) {
			sigprocmask(SIG_SETMASK, &before, NULL);
			be_the_program(tmux.pane, options->arguments);
		}
		status = wait_for_program(program, &awaited);
	}
	tmux_end(&tmux);

	/* A tmux that ended before its pane was ready has said why. */
	return status == SIGCHLD ? FAILED : child_end_as(status);
}
