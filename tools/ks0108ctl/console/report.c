// SPDX-License-Identifier: GPL-2.0-only
/* Telling the user whether the console is on a panel. None of this needs root. */
#include "console/fbcon.h"
#include "console/report.h"
#include "console/terminal.h"

/* Returns the first terminal that is on the panel, or 0 if there is none. */
int console_first_terminal(const struct fb *panel)
{
	int vt;

	if (fbcon_is_attached())
		for_each_terminal(vt)
			if (fbcon_screen_of(panel->fd, vt) == panel->number)
				return vt;

	return 0;
}

bool console_is_drawing(const struct fb *panel, int front)
{
	return fbcon_is_attached() && fbcon_screen_of(panel->fd, front) == panel->number &&
	       !terminal_is_graphical(front);
}

void console_print_status(const struct fb *panel)
{
	int front = terminal_front(), vt = console_first_terminal(panel);

	if (!vt)
		puts("console: off");
	else if (console_is_drawing(panel, front))
		printf("console: tty%d, showing\n", front);
	else if (vt == front)
		printf("console: tty%d, held by a graphical program\n", vt);
	else
		printf("console: tty%d, not showing while tty%d is in front\n", vt, front);
}

void console_warn_if_drawing(const struct fb *panel)
{
	const char *device = fb_find(true) == panel->number ? "" :
			     format(" --device %s", panel->path);

	if (console_is_drawing(panel, terminal_front()))
		warnx("the console is on the panel, and will draw over this; to stop it, run\n"
		      "  sudo ks0108ctl console off%s", device);
}
