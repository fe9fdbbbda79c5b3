// SPDX-License-Identifier: GPL-2.0-only
/* The settings of our tmux: how its view follows the cursor, and the keys that look around. */
#include "wide/tmux.h"

/*
 * tmux moves its view only once the cursor has left it, so a menu's entry that starts near the
 * right edge would show only a letter or two. If at most 10 columns are left there, move on by 10.
 */
#define COLUMNS_LEFT	"#{e|-:#{e|+:#{window_offset_x},#{client_width}},#{cursor_x}}"
#define NEAR_EDGE	"#{&&:#{cursor_flag},#{e|<=:" COLUMNS_LEFT ",10}}"
#define FOLLOW		"refresh-client -c ; if -F '" NEAR_EDGE "' { refresh-client -R 10 }"
/* tmux holds the view only once it was moved, so move it up a row and, if it went, back. */
#define HOLD		"if -F '#{window_offset_y}' { refresh-client -U ; refresh-client -D } " \
			"{ refresh-client -U }"

const char tmux_settings[] =
	"set -g status off\n"
	"set -g prefix None\n"
	"set -s escape-time 50\n"
	/* When the client ends, so does the server, which hangs up on all in the pane. */
	"set -s exit-unattached on\n"

	/*
	 * tmux raises an alert for each output of the program. Follow the cursor then, unless the
	 * user holds the view, and leave out the bell that an alert would ring.
	 */
	"set -g monitor-activity on\n"
	"set -g activity-action any\n"
	"set -sa terminal-overrides '*:bel@'\n"
	"set-hook -g alert-activity { if -F '#{@held}' { } { " FOLLOW " } }\n"

	/* Keys that came quickly would be taken for pasted text, and bypass these tables. */
	"set -g assume-paste-time 0\n"
	"bind -n C-b { switch-client -T look ; set @held 1 ; display 'Arrows, Enter or Esc' }\n"
	"bind -T look Left  { switch-client -T look ; refresh-client -L 10 }\n"
	"bind -T look Right { switch-client -T look ; refresh-client -R 10 }\n"
	"bind -T look Up    { switch-client -T look ; refresh-client -U 4 }\n"
	"bind -T look Down  { switch-client -T look ; refresh-client -D 4 }\n"
	"bind -T look Enter { " HOLD " }\n"
	"bind -T look C-b   { set @held 0 ; send-keys C-b }\n"
	"bind -T look Any   { set @held 0 ; " FOLLOW " }\n";
