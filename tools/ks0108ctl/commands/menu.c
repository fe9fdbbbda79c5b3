// SPDX-License-Identifier: GPL-2.0-only
/* The menu command lets a person choose an item. However it ends, the earlier picture returns. */
#include <unistd.h>

#include "console/lease.h"
#include "draw/list.h"
#include "draw/window.h"
#include "input/keys.h"
#include "run/child.h"

struct menu {
	struct window window;
	struct screen before;
	struct console_lease console;
	struct keys keys;
	struct list list;
};

static void put_back(void *data)
{
	struct menu *menu = data;

	tty_end(&menu->keys.tty);
	/* The guard has not seen the menu's own drawing, and must not repeat its warning. */
	menu->window.drawn = true;
	window_draw(&menu->window, &menu->before);
	if (menu->console.drawing)
		console_lease_mend_terminal(&menu->console);
	fsync(menu->window.fb.fd);
}

/* Returns whether an item was chosen. */
static bool ask(struct menu *menu, int timeout_s)
{
	struct screen screen;
	enum action action;

	for (;;) {
		list_draw(&menu->list, &screen);
		window_draw(&menu->window, &screen);
		action = keys_wait(&menu->keys, timeout_s);
		if (action != GO_UP && action != GO_DOWN)
			return action == CHOOSE;
		list_move(&menu->list, action == GO_UP ? -1 : 1);
	}
}

int command_menu(const struct options *options)
{
	static struct menu menu;
	bool chosen;

	window_open(&menu.window, options);
	list_start(&menu.list, options, &menu.window.area);
	lock_take(&menu.window.lock);
	window_read(&menu.window, &menu.before);
	console_lease_prepare(&menu.console, &menu.window.fb);
	tty_prepare(&menu.keys.tty);

	child_guard(put_back, &menu);
	child_start();

	if (menu.console.drawing)
		console_lease_pause(&menu.console);
	keys_open(&menu.keys);
	chosen = ask(&menu, options->timeout);
	keys_close(&menu.keys);
	if (!chosen)
		return FAILED;

	puts(menu.list.items[menu.list.chosen]);
	return OK;
}
