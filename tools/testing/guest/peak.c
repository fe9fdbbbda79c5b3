// SPDX-License-Identifier: GPL-2.0-only
/* Runs a program, and prints the most memory that it had. Busybox's time gives four times that. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct rusage usage;
	int status;

	if (!fork())
		return execvp(argv[1], argv + 1);
	if (wait4(-1, &status, 0, &usage) < 0)
		return 1;

	printf("%ld KiB\n", usage.ru_maxrss);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
