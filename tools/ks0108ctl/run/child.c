// SPDX-License-Identifier: GPL-2.0-only
/* Running a program as if it were this one, and cleaning up however either of us ends. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ctl.h"
#include "run/child.h"

/* As a shell has them. */
#define CANNOT_EXECUTE	126
#define NOT_FOUND	127
#define SIGNALLED	128

static pid_t guard;
static int lifeline;

static pid_t must_fork(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(FAILED, "cannot start a process");

	return pid;
}

static void wait_for_guard(void)
{
	close(lifeline);
	waitpid(guard, NULL, 0);
}

/* Another process calls @clean_up, because not even SIGKILL keeps our end of a pipe open. */
void child_guard(void (*clean_up)(void *data), void *data)
{
	sigset_t all, before;
	int ends[2];
	char byte;

	if (pipe2(ends, O_CLOEXEC))
		err(FAILED, "cannot make a pipe");

	/* If that was ignored, there would be no status to wait for. */
	signal(SIGCHLD, SIG_DFL);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	guard = must_fork();
	if (!guard) {
		/* Out of the group that a shell kills, but with the same terminal. */
		setpgid(0, 0);
		/* And out of the way of "killall -9 ks0108ctl". */
		prctl(PR_SET_NAME, "ks0108-guard");
		close(ends[1]);
		if (!read(ends[0], &byte, 1))
			clean_up(data);
		_exit(OK);
	}

	sigprocmask(SIG_SETMASK, &before, NULL);
	close(ends[0]);
	lifeline = ends[1];
	atexit(wait_for_guard);
}

static void become(char *const *argv, const sigset_t *mask, pid_t parent)
{
	int status;

	/* It must not go on drawing on a panel that has been put back. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	sigprocmask(SIG_SETMASK, mask, NULL);
	if (getppid() == parent)
		execvp(argv[0], argv);

	status = errno == ENOENT ? NOT_FOUND : CANNOT_EXECUTE;
	warn("cannot run %s", argv[0]);
	_exit(status);
}

/* A shell stops its script after Ctrl-C only if the program died of it. */
static int die_of(int number)
{
	sigset_t one;

	wait_for_guard();
	setrlimit(RLIMIT_CORE, &(struct rlimit){ });
	signal(number, SIG_DFL);
	sigemptyset(&one);
	sigaddset(&one, number);
	sigprocmask(SIG_UNBLOCK, &one, NULL);
	raise(number);

	return SIGNALLED + number;
}

/* A terminal signals its whole group, except when it hangs up. But the child may have left that. */
static bool is_news_to(pid_t child, const siginfo_t *info)
{
	if (info->si_code == SI_KERNEL)
		return info->si_signo == SIGHUP || getpgid(child) != getpgrp();

	return info->si_signo != SIGCHLD && info->si_pid != child;
}

/* Returns its exit status. */
int child_run(char *const *argv)
{
	static const int job_control[] = { SIGTSTP, SIGTTIN, SIGTTOU };
	pid_t parent = getpid(), child;
	sigset_t passed, before;
	siginfo_t info;
	int status;

	sigfillset(&passed);
	for (size_t i = 0; i < ARRAY_SIZE(job_control); i++)
		sigdelset(&passed, job_control[i]);
	sigprocmask(SIG_BLOCK, &passed, &before);

	child = must_fork();
	if (!child)
		become(argv, &before, parent);

	while (waitpid(child, &status, WNOHANG) != child)
		if (sigwaitinfo(&passed, &info) > 0 && is_news_to(child, &info))
			kill(child, info.si_signo);

	return WIFSIGNALED(status) ? die_of(WTERMSIG(status)) : WEXITSTATUS(status);
}
