// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running a program as if it were this one, and cleaning up however either of us ends.
 *
 * The process that the user started is only a front. Its child, the guard, starts the
 * program and inherits its orphans, and is still there if the front is killed.
 */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/child.h"
#include "run/family.h"

/* As a shell has them. */
#define CANNOT_EXECUTE	126
#define NOT_FOUND	127
#define SIGNALLED	128

/* The front passes each signal on inside this one, with its number and above that its sender. */
#define RELAY		SIGRTMIN
#define NUMBERS		128

/* A shell's background jobs ignore Ctrl-C. Once the program has gone too, they get this long. */
#define GRACE_S		3

static struct {
	pid_t front, group;
	sigset_t mask;
	sighandler_t on_child;
	void (*clean_up)(void *data);
	void *data;
} start;

static pid_t must_fork(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(FAILED, "cannot start a process");

	return pid;
}

static void clean_up_once(void)
{
	void (*clean_up)(void *data) = start.clean_up;

	start.clean_up = NULL;
	if (clean_up)
		clean_up(start.data);
}

/* A shell stops its script after Ctrl-C only if the program died of it. */
static int end_as(int status)
{
	sigset_t one;

	if (!WIFSIGNALED(status))
		return WEXITSTATUS(status);

	setrlimit(RLIMIT_CORE, &(struct rlimit){ });
	signal(WTERMSIG(status), SIG_DFL);
	sigemptyset(&one);
	sigaddset(&one, WTERMSIG(status));
	sigprocmask(SIG_UNBLOCK, &one, NULL);
	raise(WTERMSIG(status));

	return SIGNALLED + WTERMSIG(status);
}

static __noreturn void be_the_front(pid_t guard, sigset_t *passed)
{
	static const int job_control[] = { SIGTSTP, SIGTTIN, SIGTTOU };
	siginfo_t info;
	int status;

	for (size_t i = 0; i < ARRAY_SIZE(job_control); i++)
		sigdelset(passed, job_control[i]);
	sigorset(&start.mask, &start.mask, passed);
	sigprocmask(SIG_SETMASK, &start.mask, NULL);

	while (waitpid(guard, &status, WNOHANG) != guard)
		if (sigwaitinfo(passed, &info) > 0 && info.si_signo != SIGCHLD)
			sigqueue(guard, RELAY, (union sigval){
				info.si_signo + NUMBERS * (info.si_code == SI_KERNEL ? 0 :
							   info.si_pid ?: 1)
			});

	exit(end_as(status));
}

/* This returns in the guard, which calls @clean_up as it ends. */
void child_guard(void (*clean_up)(void *data), void *data)
{
	sigset_t all;
	pid_t guard;

	start.front = getpid();
	start.group = getpgrp();
	/* If that was ignored, there would be no status to wait for. */
	start.on_child = signal(SIGCHLD, SIG_DFL);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &start.mask);
	guard = must_fork();
	if (guard)
		be_the_front(guard, &all);

	/* Out of the group that a shell kills, but with the same terminal. */
	setpgid(0, 0);
	/* And out of the way of "killall -9 ks0108ctl". */
	prctl(PR_SET_NAME, "ks0108-guard");
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	prctl(PR_SET_PDEATHSIG, SIGCHLD);
	start.clean_up = clean_up;
	start.data = data;
	atexit(clean_up_once);
}

static void become(char *const *argv, pid_t guard)
{
	int status;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	setpgid(0, start.group);
	signal(SIGCHLD, start.on_child);
	sigprocmask(SIG_SETMASK, &start.mask, NULL);
	if (getppid() == guard)
		execvp(argv[0], argv);

	status = errno == ENOENT ? NOT_FOUND : CANNOT_EXECUTE;
	warn("cannot run %s", argv[0]);
	_exit(status);
}

/* Returns true if it asks for the end. */
static bool pass_on(int message)
{
	int number = message % NUMBERS;
	pid_t sender = message / NUMBERS;

	/* A terminal signals its whole group, except when it hangs up. */
	if (!sender || !family_has(sender))
		family_signal(number, sender || number == SIGHUP ? 0 : start.group);

	return number == SIGINT || number == SIGQUIT || number == SIGTERM;
}

/* Returns its exit status, once the last of its descendants has ended. */
int child_run(char *const *argv)
{
	pid_t guard = getpid(), program = must_fork(), ended;
	bool ending = false, late = false;
	int status = 0, each;
	sigset_t awaited;
	siginfo_t info;

	if (!program)
		become(argv, guard);

	sigemptyset(&awaited);
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGALRM);
	sigaddset(&awaited, RELAY);
	while ((ended = waitpid(-1, &each, WNOHANG)) >= 0) {
		if (ended == program) {
			status = each;
			program = 0;
		}
		if (ended)
			continue;

		/* They must not go on drawing on a panel that has been put back. */
		if (late || getppid() != start.front)
			family_signal(SIGKILL, 0);
		if (ending && !program) {
			alarm(GRACE_S);
			ending = false;
		}

		if (sigwaitinfo(&awaited, &info) == RELAY && info.si_pid == start.front)
			ending |= pass_on(info.si_value.sival_int);
		late |= info.si_signo == SIGALRM && !program;
	}
	clean_up_once();

	return end_as(status);
}
