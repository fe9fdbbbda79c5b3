// SPDX-License-Identifier: GPL-2.0-only
/*
 * Putting every terminal where it belongs, from whatever state the kernel left.
 * This never changes which terminal is in front, nor a panel's depth, and where
 * all is well it draws nothing. So it may run after any event.
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "console/arrange.h"
#include "console/charset.h"
#include "console/fbcon.h"
#include "console/report.h"
#include "console/terminal.h"
#include "console/wish.h"
#include "draw/page.h"

/* A font this low was chosen for a panel, by us or by the kernel. */
#define SMALL_HEIGHT	8

#define NOTE		"For the console here, press Ctrl-Alt-F%d."
#define FUNCTION_KEYS	12

struct scene {
	int fd;			/* of any framebuffer */
	struct fb panels[FB_MAX];	/* by number; only a panel has a name */
	int monitor;		/* the first screen that is not a panel */
	int refuge;		/* a panel that is to have a console */
	int front;
	uint32_t stale;		/* a bit for each panel that needs a repaint */
};

static bool is_panel(const struct scene *scene, int screen)
{
	return screen >= 0 && scene->panels[screen].name[0];
}

static bool look(struct scene *scene)
{
	*scene = (struct scene){ .fd = -1, .refuge = NO_SCREEN };

	/* An open() waits while a framebuffer is added or removed, so the rest is consistent. */
	for (int number = 0; number < FB_MAX && scene->fd < 0; number++)
		scene->fd = open(format("/dev/fb%d", number), O_RDONLY | O_CLOEXEC);

	for (int number = FB_MAX - 1; number >= 0; number--)
		if (fb_open_number(&scene->panels[number], number) &&
		    wish_first_terminal(scene->panels[number].name) &&
		    !wish_is_lent(scene->panels[number].name))
			scene->refuge = number;
	scene->monitor = fb_find(false);
	scene->front = terminal_front();

	return scene->fd >= 0;
}

/* The panel that this terminal was asked to be on, if that is there. */
static int wished_screen(const struct scene *scene, int vt, struct wish *wish)
{
	if (!wish_get(vt, wish) || wish_is_lent(wish->panel))
		return NO_SCREEN;

	for (int number = 0; number < FB_MAX; number++)
		if (!strcmp(scene->panels[number].name, wish->panel))
			return number;

	return NO_SCREEN;
}

/* Where a terminal belongs that has no wish, and is now on @screen. */
static int other_screen(const struct scene *scene, int screen)
{
	if (screen != NO_SCREEN && !is_panel(scene, screen))
		return screen;
	if (scene->monitor != NO_SCREEN)
		return scene->monitor;
	if (screen != NO_SCREEN && !wish_is_off(scene->panels[screen].name) &&
	    !wish_is_lent(scene->panels[screen].name))
		return screen;

	return scene->refuge;
}

/* Give it this font, and keep the one that it had. Returns true if that was a change. */
static bool dress(const struct terminal *terminal, const struct font *font)
{
	struct font old;
	bool first = !old_font_get(terminal->number, &old);

	if (first) {
		terminal_get_font(terminal, &old);
		old_font_keep(terminal->number, &old);
	}
	if (terminal_has_font(terminal, font))
		return first;

	terminal_set_font(terminal, font);
	return true;
}

/* Give it the font that it had before it was on a panel, or one that suits its screen. */
static void undress(const struct terminal *terminal)
{
	struct font old;

	if (!old_font_get(terminal->number, &old))
		terminal_get_font(terminal, &old);
	if (old.height <= SMALL_HEIGHT || !terminal_set_font(terminal, &old))
		terminal_set_default_font(terminal);
	old_font_forget(terminal->number);
}

static bool is_dressed(int vt)
{
	struct font old;

	return old_font_get(vt, &old);
}

/* A graphical terminal does not show its font, but the number of its characters tells. */
static bool has_size_of(const struct terminal *terminal, const struct font *font,
			const struct fb *panel)
{
	struct winsize size = { };

	ioctl(terminal->fd, TIOCGWINSZ, &size);
	return size.ws_col == panel->var.xres / font->width &&
	       size.ws_row == panel->var.yres / font->height;
}

/*
 * fbcon notes that a terminal is graphical with the screen that it was on, and stops
 * drawing there until some terminal is moved to that screen. So move the last one.
 */
static void wake(const struct scene *scene, int screen, int by_way_of)
{
	int home = fbcon_screen_of(scene->fd, MAX_NR_CONSOLES);

	fbcon_move(scene->fd, MAX_NR_CONSOLES, by_way_of);
	fbcon_move(scene->fd, MAX_NR_CONSOLES, screen);
	fbcon_move(scene->fd, MAX_NR_CONSOLES, home);
}

static void to_panel(struct scene *scene, const struct terminal *terminal, int from, int to,
		     const struct wish *wish)
{
	const struct font *font = wish ? &wish->font : font_small();
	const struct fb *panel = &scene->panels[to];
	bool changed = from != to;

	/* Before the move, which would crop the text to what a large font leaves. */
	if (!terminal->graphical)
		changed |= dress(terminal, font);
	fbcon_move(scene->fd, terminal->number, to);

	if (terminal->graphical) {
		if (!wish || (!changed && has_size_of(terminal, font, panel)))
			return;
		terminal_borrow(terminal);
		dress(terminal, font);
		terminal_give_back(terminal);
		changed = true;
	}
	if (!changed)
		return;

	terminal_make_plain(terminal, panel->var.bits_per_pixel > 1);
	if (wish || terminal->number == scene->front)
		scene->stale |= BIT(to);
}

/* A terminal that is made anew, as for each new login, copies the font of the one in front. */
static bool has_copied_font(const struct scene *scene, const struct terminal *terminal)
{
	struct wish wish;

	return is_panel(scene, scene->refuge) &&
	       wish_get(wish_first_terminal(scene->panels[scene->refuge].name), &wish) &&
	       wish.font.height <= SMALL_HEIGHT && terminal_has_font(terminal, &wish.font);
}

static void to_monitor(const struct scene *scene, const struct terminal *terminal, int from, int to)
{
	fbcon_move(scene->fd, terminal->number, to);
	if (from == to && !is_dressed(terminal->number)) {
		if (has_copied_font(scene, terminal))
			terminal_set_default_font(terminal);
		return;
	}

	if (!terminal->graphical)
		undress(terminal);
	terminal_make_plain(terminal, true);
}

/* Returns false if it has nowhere to go. */
static bool place(struct scene *scene, int vt)
{
	struct terminal terminal;
	struct wish wish;
	int from = fbcon_screen_of(scene->fd, vt), wished = wished_screen(scene, vt, &wish);
	int to = wished != NO_SCREEN ? wished : other_screen(scene, from);

	if (!terminal_exists(vt) && wished == NO_SCREEN) {
		if (to != NO_SCREEN)
			fbcon_move(scene->fd, vt, to);
		return to != NO_SCREEN;
	}

	terminal_open(&terminal, vt);
	if (is_panel(scene, to))
		to_panel(scene, &terminal, from, to, wished != NO_SCREEN ? &wish : NULL);
	else if (to != NO_SCREEN)
		to_monitor(scene, &terminal, from, to);
	close(terminal.fd);

	if (vt == scene->front && from != to && from != NO_SCREEN) {
		if (terminal.graphical && to != NO_SCREEN)
			wake(scene, from, to);
		else if (!terminal.graphical && is_panel(scene, from))
			scene->stale |= BIT(from);
	}

	return to != NO_SCREEN;
}

static void attach(const struct scene *scene)
{
	/* That option is how a user keeps the console off the monitor too. */
	bool forbidden = strstr(file_read("/proc/cmdline", NULL) ?: "", "fbcon=map:");

	if (scene->refuge != NO_SCREEN || (scene->monitor != NO_SCREEN && !forbidden))
		fbcon_attach(scene->fd, other_screen(scene, NO_SCREEN));
}

static void place_all(struct scene *scene)
{
	bool homeless = false;
	int vt;

	/* A new terminal copies the font of the one in front, so make them before that is small. */
	for (vt = 1; vt <= LAST_LOGIN && scene->refuge != NO_SCREEN; vt++) {
		struct terminal terminal;

		terminal_open(&terminal, vt);
		close(terminal.fd);
	}

	for_each_terminal(vt)
		homeless |= !place(scene, vt);
	if (homeless)
		fbcon_detach();
}

void console_arrange(void)
{
	struct scene scene;

	if (!look(&scene))
		return;

	if (!fbcon_is_attached())
		attach(&scene);
	if (fbcon_is_attached())
		place_all(&scene);

	for (int number = 0; number < FB_MAX; number++) {
		if (scene.stale & BIT(number))
			console_repaint(&scene.panels[number]);
		if (is_panel(&scene, number))
			close(scene.panels[number].fd);
	}
	close(scene.fd);
}

/* fbcon draws only the terminal in front. If that is elsewhere, say how to get ours. */
void console_repaint(struct fb *panel)
{
	struct screen screen = { .width = panel->var.xres, .height = panel->var.yres };
	int front = terminal_front(), vt = wish_first_terminal(panel->name);
	bool drawn = console_is_drawing(panel, front);

	if (!drawn && vt && vt != front && vt <= FUNCTION_KEYS && !wish_is_lent(panel->name))
		layout_draw_note(&screen, format(NOTE, vt));
	fb_put(panel, &screen);

	/* Setting the mode again makes fbcon repaint. */
	if (drawn)
		fb_set_depth(panel, panel->var.bits_per_pixel);
}
