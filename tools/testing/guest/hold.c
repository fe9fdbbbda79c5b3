// SPDX-License-Identifier: GPL-2.0-only
/* hold FILE SECONDS: lock a file for so long, as a command does while it draws. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	if (argc != 3 || lockf(open(argv[1], O_RDWR), F_LOCK, 0))
		return 1;

	return sleep(atoi(argv[2]));
}
