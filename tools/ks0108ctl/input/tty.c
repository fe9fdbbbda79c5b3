// SPDX-License-Identifier: GPL-2.0-only
/* Keys from a terminal on standard input, as over SSH. */
#include <poll.h>
#include <unistd.h>

#include "input/keys.h"

#define ESC		0x1b
#define CTRL_D		0x04
#define DEL		0x7f
/* An arrow key sends several bytes that begin with ESC, and the Esc key sends that alone. */
#define SEQUENCE_MS	100

/* Record the terminal's state. A job in the background must leave the terminal to others. */
void tty_prepare(struct tty *tty)
{
	pid_t front = tcgetpgrp(STDIN_FILENO);

	tty->usable = !tcgetattr(STDIN_FILENO, &tty->before) && (front <= 0 || front == getpgrp());
}

void tty_begin(const struct tty *tty)
{
	struct termios raw = tty->before;

	raw.c_lflag &= ~(ICANON | ECHO);
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VTIME] = 0;
	raw.c_cc[VSUSP] = _POSIX_VDISABLE;
	if (tty->usable)
		tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

void tty_end(const struct tty *tty)
{
	if (tty->usable)
		tcsetattr(STDIN_FILENO, TCSANOW, &tty->before);
}

/* Read one byte at a time, so that keys which were typed ahead stay for the next command. */
static int next_byte(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	uint8_t byte;

	return poll(&input, 1, SEQUENCE_MS) > 0 && read(STDIN_FILENO, &byte, 1) == 1 ? byte : EOF;
}

static enum action after_escape(void)
{
	static const enum action arrows[] = { GO_UP, GO_DOWN, CHOOSE, GO_BACK };
	int byte = next_byte();

	if (byte != '[' && byte != 'O')
		return byte == EOF || byte == ESC ? GO_BACK : NO_ACTION;

	do
		byte = next_byte();
	while (byte != EOF && byte < '@');

	return byte >= 'A' && byte <= 'D' ? arrows[byte - 'A'] : NO_ACTION;
}

enum action tty_read(void)
{
	switch (next_byte()) {
	case ESC:
		return after_escape();
	case '\r':
	case '\n':
		return CHOOSE;
	case '\b':
	case DEL:
	case CTRL_D:
	case EOF:
		return GO_BACK;
	default:
		return NO_ACTION;
	}
}
