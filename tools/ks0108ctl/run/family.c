// SPDX-License-Identifier: GPL-2.0-only
/* All that descends from this process. A group or a session would not do, as any may leave it. */
#include <dirent.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/family.h"

/* 0 if it has gone. */
static pid_t parent_of(pid_t process)
{
	char path[32], *status, *after_name;
	int parent = 0;

	snprintf(path, sizeof(path), "/proc/%d/stat", process);
	status = file_read(path, NULL);
	after_name = status ? strrchr(status, ')') : NULL;
	if (after_name && sscanf(after_name, ") %*c %d", &parent) != 1)
		parent = 0;
	free(status);

	return parent;
}

static bool family_has(pid_t process)
{
	do
		process = parent_of(process);
	while (process > 1 && process != getpid());

	return process > 1;
}

/* The list comes first, so that what a handler starts does not get the signal too. */
void family_signal(int number, pid_t spared_group)
{
	DIR *all = opendir("/proc");
	const struct dirent *entry;
	pid_t *members = NULL;
	size_t count = 0;

	while (all && (entry = readdir(all))) {
		pid_t process = atoi(entry->d_name);

		if (!process || !family_has(process) || getpgid(process) == spared_group)
			continue;
		members = allocated(reallocarray(members, count + 1, sizeof(*members)));
		members[count++] = process;
	}

	for (size_t i = 0; i < count; i++)
		kill(members[i], number);
	free(members);
	if (all)
		closedir(all);
}
