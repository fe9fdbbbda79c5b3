// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes system calls in the guest on behalf of emupi/guest.py.
 *
 * It talks through ARM semihosting, which stops the whole machine until the
 * host answers. No guest time passes between two requests.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { HOST_OPEN = 1, HOST_WRITE = 5, HOST_READ = 6 };
enum {
	OPEN, CLOSE, PREAD, PWRITE, IOCTL, FSYNC, MMAP, MUNMAP, COPY, SLEEP, SHELL, SIGNALLED,
	CPU_TIME, POLL, DETACH
};

/* As an argument: the address of the request's data. */
#define DATA	(-2)

static struct {
	int64_t op, args[4], in, out;
} request;

static struct {
	int64_t result, began, ended;
	char data[1 << 20];
} reply;

static sigjmp_buf bus_error;
static long requests, replies;

static long semihost(long call, long a, long b, long c)
{
	long block[] = { a, b, c };
#ifdef __aarch64__
	register long result __asm__("x0") = call;
	register long *args __asm__("x1") = block;

	__asm__ volatile("hlt 0xf000" : "+r"(result) : "r"(args) : "memory");
#else
	register long result __asm__("r0") = call;
	register long *args __asm__("r1") = block;

	__asm__ volatile("svc 0x123456" : "+r"(result) : "r"(args) : "memory");
#endif
	return result;
}

static void transfer(long call, long file, void *data, long size)
{
	while (size) {
		long left = semihost(call, file, (long)data, size);

		if (left == size)
			exit(1);
		data += size - left;
		size = left;
	}
}

/* The names are FIFOs in QEMU's working folder. Modes 0 and 4 are "r" and "w". */
static void attach(void)
{
	char in[] = "requests", out[] = "replies";

	do {
#ifdef __aarch64__
		/* QEMU runs one core at a time, and the others may have interrupts to take. */
		__asm__ volatile("yield");
#endif
		requests = semihost(HOST_OPEN, (long)in, 0, strlen(in));
	} while (requests < 0);
	replies = semihost(HOST_OPEN, (long)out, 4, strlen(out));
}

/*
 * The host has taken the FIFOs away, and saves the machine while attach() spins. Each copy
 * finds FIFOs of its own, and goes on at the same time, however long the spinning took.
 */
static void attach_to_copy(void)
{
	struct timespec then = { reply.ended / 1000000000 + 1, reply.ended % 1000000000 };

	attach();
	/* QEMU does not save a Zero's timer. An overdue sleep makes the kernel set it anew. */
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){ .tv_nsec = 1 }, NULL);
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &then, NULL);
}

static int64_t now(clockid_t clock)
{
	struct timespec time = { 0 };

	clock_gettime(clock, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/* Of the process @only, or if that is 0, of all tasks but this one, the kernel's included. */
static int64_t cpu_time(int only)
{
	clockid_t clock;
	int64_t sum = 0;
	int pid;

	for (pid = only ?: 2; pid <= (only ?: 999); pid++)
		if (!clock_getcpuclockid(pid, &clock))
			sum += now(clock);

	return sum;
}

static void on_signal(int number)
{
	if (number == SIGBUS)
		siglongjmp(bus_error, 1);
}

/* The wait status, and above it the length of the output. */
static int64_t shell(void)
{
	int64_t length;
	FILE *pipe;

	/* As init, it inherits what earlier commands left in the background. */
	while (waitpid(-1, NULL, WNOHANG) > 0)
		;

	pipe = popen(reply.data, "r");
	if (!pipe)
		return -1;

	length = fread(reply.data, 1, sizeof(reply.data), pipe);
	return length << 16 | pclose(pipe);
}

/* A write during which a signal is due after @us. */
static int64_t signalled_write(int fd, const void *data, size_t size, int us)
{
	ualarm(us, 0);
	return write(fd, data, size);
}

static int64_t serve(int64_t *args)
{
	void *first = (void *)(long)args[0], *second = (void *)(long)args[1];

	if (sigsetjmp(bus_error, 1))
		return -1;

	switch (request.op) {
	case OPEN:
		return open(first, args[1] | O_CLOEXEC | O_NOCTTY, 0755);
	case CLOSE:
		return close(args[0]);
	case PREAD:
		return args[3] == INT64_MIN ? read(args[0], second, args[2]) :
					      pread(args[0], second, args[2], args[3]);
	case PWRITE:
		return args[3] == INT64_MIN ? write(args[0], second, args[2]) :
					      pwrite(args[0], second, args[2], args[3]);
	case IOCTL:
		return ioctl(args[0], args[1], (long)args[2]);
	case FSYNC:
		return fsync(args[0]);
	case MMAP:
		first = mmap(NULL, args[1], args[2], MAP_SHARED | (args[0] < 0 ? MAP_ANONYMOUS : 0),
			     args[0], args[3]);
		return first == MAP_FAILED ? -1 : (int64_t)(unsigned long)first;
	case MUNMAP:
		return munmap(first, args[1]);
	case COPY:
		errno = EFAULT;
		memcpy(first, second, args[2]);
		return 0;
	case SLEEP:
		return nanosleep(&(struct timespec){ args[0] / 1000000000, args[0] % 1000000000 },
				 NULL);
	case SHELL:
		return shell();
	case SIGNALLED:
		return signalled_write(args[0], second, args[2], args[3]);
	case CPU_TIME:
		return cpu_time(args[0]);
	case POLL:
		return poll(&(struct pollfd){ args[0], args[2] ?: POLLPRI }, 1, args[1]);
	case DETACH:
		return 0;
	}

	errno = EINVAL;
	return -1;
}

int main(void)
{
	int i;

	/* The host cannot take a page fault for us. */
	if (mlock(&request, sizeof(request)) || mlock(&reply, sizeof(reply)))
		return 1;
	attach();
	signal(SIGBUS, on_signal);
	signal(SIGALRM, on_signal);

	for (;;) {
		transfer(HOST_READ, requests, &request, sizeof(request));
		transfer(HOST_READ, requests, reply.data, request.in);
		for (i = 0; i < 4; i++)
			if (request.args[i] == DATA)
				request.args[i] = (unsigned long)reply.data;

		reply.began = now(CLOCK_MONOTONIC);
		reply.result = serve(request.args);
		if (reply.result < 0)
			reply.result = -errno;
		reply.ended = now(CLOCK_MONOTONIC);

		if (request.op == SHELL && reply.result > 0)
			request.out = reply.result >> 16;
		transfer(HOST_WRITE, replies, &reply, reply.data + request.out - (char *)&reply);
		if (request.op == DETACH)
			attach_to_copy();
	}
}
