// SPDX-License-Identifier: GPL-2.0-only
/*
 * Limiting our own memory. Linux promises more memory than it has, and kills a program that then
 * uses it. With a limit, malloc() fails in time for us to report it.
 */
#include <libgen.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/resource.h>

#include "picture/input.h"

#define CGROUPS	"/sys/fs/cgroup"

/* Returns the number that follows @label in a file, or UINT64_MAX if there is none. */
static uint64_t number_in(const char *path, const char *label)
{
	char *text = strstr(file_read(path, NULL) ?: "", label), *end;
	uint64_t number;

	if (!text)
		return UINT64_MAX;

	text += strlen(label);
	number = strtoull(text, &end, 10);

	return end == text ? UINT64_MAX : number;
}

/*
 * Returns our cgroups' lowest limit, as a service or container may get less than the machine has.
 */
static uint64_t cgroup_limit(void)
{
	char *group = strstr(file_read("/proc/self/cgroup", NULL) ?: "", "0::/");
	uint64_t least = UINT64_MAX;

	if (!group)
		return least;

	group = format(CGROUPS "%.*s", (int)strcspn(group + 3, "\n"), group + 3);
	for (; starts(group, CGROUPS); group = dirname(group)) {
		uint64_t limit = number_in(format("%s/memory.max", group), "");

		least = MIN(least, limit);
	}

	return least;
}

/* Limit our data to 3/4 of the free memory. The rest is for our code, and for other programs. */
void memory_limit(void)
{
	uint64_t kib = number_in("/proc/meminfo", "MemAvailable:"), bytes = cgroup_limit();
	struct rlimit limit;

	if (kib < bytes / 1024)
		bytes = kib * 1024;
	if (!getrlimit(RLIMIT_DATA, &limit) && bytes / 4 * 3 < limit.rlim_cur) {
		limit.rlim_cur = bytes / 4 * 3;
		setrlimit(RLIMIT_DATA, &limit);
	}
}
