// SPDX-License-Identifier: GPL-2.0-only
/* Opens, maps, writes and syncs /dev/fb0 until killed, whether it is there or not. */
#include <fcntl.h>
#include <linux/fb.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define SIZE	1024

static sigjmp_buf gone;

static void on_bus_error(int number)
{
	siglongjmp(gone, 1);
}

/* It carries on after errors: a stale file is what it is there to use. */
static void use(int fd, char *pixels)
{
	int i, value;

	for (i = 0; i < 8; i++) {
		value = rand();
		if (pixels != MAP_FAILED && !sigsetjmp(gone, 1))
			pixels[value % SIZE] = value >> 16;
		if (pwrite(fd, &value, sizeof(value), value % SIZE) > 0 && value % 3 == 0)
			fsync(fd);
		if (value % 64 == 0)
			ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK);
		usleep(value % 8000);
	}
}

int main(void)
{
	srand(1);
	signal(SIGBUS, on_bus_error);

	for (;;) {
		int fd = open("/dev/fb0", O_RDWR);
		char *pixels = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

		use(fd, pixels);
		close(fd);
		if (pixels != MAP_FAILED)
			munmap(pixels, SIZE);
	}
}
