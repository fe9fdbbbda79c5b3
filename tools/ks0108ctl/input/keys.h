/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KEYS_H
#define KEYS_H

#include <termios.h>

#include "ctl.h"

#define MOST_DEVICES	32

/* What a person can ask for, with whatever key. */
enum action { NO_ACTION, GO_UP, GO_DOWN, CHOOSE, GO_BACK, INTERRUPT };

/* A keyboard, a button or a knob. */
struct device {
	int fd;			/* -1 for a free place */
	dev_t number;
	bool grabbed;		/* its events come to nobody else */
	bool is_knob;
	bool ctrl;		/* a Ctrl key is down */
	int position, steps;	/* for a knob that reports where it is, and not how it moves */
	int turned;		/* the knob's steps that have not been passed on yet */
};

/* The terminal on standard input. */
struct tty {
	bool usable;
	struct termios before;
};

struct keys {
	struct tty tty;
	struct device devices[MOST_DEVICES];
	int watch;		/* an inotify descriptor, which tells of new devices */
	bool busy;		/* another program has grabbed a device */
	bool denied;		/* we may not open one */
};

/* keys.c */
void keys_open(struct keys *keys);
enum action keys_wait(struct keys *keys, int timeout_s);
void keys_close(struct keys *keys);

/* evdev.c */
int device_open(struct device *device, const char *path);
enum action device_read(struct device *device);
enum action device_take_turn(struct device *device);
void device_close(struct device *device);

/* tty.c */
void tty_prepare(struct tty *tty);
void tty_begin(const struct tty *tty);
enum action tty_read(void);
void tty_end(const struct tty *tty);

#endif
