// SPDX-License-Identifier: GPL-2.0-only
/* The key command waits for one of the menu's keys, while other commands have the screen. */
#include "input/keys.h"
#include "run/child.h"

static void end(void *tty)
{
	tty_end(tty);
}

int command_key(const struct options *options)
{
	static const char *const names[] = {
		[GO_UP] = "up", [GO_DOWN] = "down", [CHOOSE] = "choose", [GO_BACK] = "back",
	};
	static struct keys keys;
	enum action action;

	tty_prepare(&keys.tty);
	child_guard(end, &keys.tty);
	child_start();

	keys_open(&keys);
	action = keys_wait(&keys, options->timeout);
	keys_close(&keys);
	if (!action)
		return FAILED;

	puts(names[action]);
	return OK;
}
