// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs a program, and prints its processor time and the most memory that it had. Busybox's time is
 * too coarse for the first, and gives four times the second.
 */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct rusage usage;
	struct timeval used;
	int status;

	if (!fork())
		return execvp(argv[1], argv + 1);
	if (wait4(-1, &status, 0, &usage) < 0)
		return 1;

	timeradd(&usage.ru_utime, &usage.ru_stime, &used);
	printf("%ld us %ld KiB\n", used.tv_sec * 1000000 + used.tv_usec, usage.ru_maxrss);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
