// SPDX-License-Identifier: GPL-2.0-only
/* A virtual terminal on the panel, and off it. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/kd.h>
#include <linux/vt.h>
#include <spawn.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "draw/fb.h"

/* For kernels built without their own 6x8 font, as Raspberry Pi's and Debian's are. */
#define SMALL_FONT	"/usr/share/consolefonts/spleen-5x8.psfu.gz"

struct terminal {
	int number;
	int fd;
	char path[16];
};

static void terminal_open(struct terminal *terminal, int number)
{
	terminal->number = number;
	snprintf(terminal->path, sizeof(terminal->path), "/dev/tty%d", number);
	terminal->fd = open(terminal->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (terminal->fd < 0)
		err(FAILED, "%s%s", terminal->path, errno == EACCES ? " (use sudo)" : "");
}

/* One of the kernel's fonts, or for NULL the one that it would choose. */
static bool set_kernel_font(const struct terminal *terminal, const char *name)
{
	char padded[32] = { };
	struct console_font_op op = { .op = KD_FONT_OP_SET_DEFAULT };

	if (name)
		op.data = (unsigned char *)strcpy(padded, name);

	return !ioctl(terminal->fd, KDFONTOP, &op);
}

/* On a monochrome screen fbcon draws all text bold if the font has more than 256 glyphs. */
static bool trim_font(const struct terminal *terminal)
{
	static unsigned char glyphs[512 * 32 * 4];
	struct console_font_op op = {
		.op = KD_FONT_OP_GET, .width = 32, .height = 32, .charcount = 512, .data = glyphs,
	};

	if (ioctl(terminal->fd, KDFONTOP, &op) || op.charcount <= 256)
		return true;

	op.op = KD_FONT_OP_SET;
	op.charcount = 256;
	return !ioctl(terminal->fd, KDFONTOP, &op);
}

static bool set_font(struct terminal *terminal, const char *file, bool quiet)
{
	char *const argv[] = { "setfont", "-C", terminal->path, (char *)file ?: SMALL_FONT, NULL };
	posix_spawn_file_actions_t actions;
	int status = 1;
	pid_t pid;

	if (!file && set_kernel_font(terminal, "6x8"))
		return true;

	posix_spawn_file_actions_init(&actions);
	if (quiet)
		posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	if (!posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ))
		waitpid(pid, &status, 0);
	posix_spawn_file_actions_destroy(&actions);

	return !status && trim_font(terminal);
}

static void map(const struct fb *fb, int vt, int framebuffer)
{
	struct fb_con2fbmap map = { vt, framebuffer };

	if (ioctl(fb->fd, FBIOPUT_CON2FBMAP, &map))
		err(FAILED, "cannot move tty%d to /dev/fb%d", vt, framebuffer);
}

/*
 * A move keeps each character's attribute byte, but that means another thing on
 * a monochrome screen: grey on black turns bold and underlined. Make all plain.
 */
static void reset_attributes(int vt, bool colour)
{
	struct {
		uint8_t rows, columns, x, y;
		uint16_t cells[UINT8_MAX * UINT8_MAX];
	} text;
	struct terminal terminal;
	uint16_t ninth_bit = 0;
	char path[16];
	ssize_t size;
	int fd;

	snprintf(path, sizeof(path), "/dev/vcsa%d", vt);
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return;

	terminal_open(&terminal, vt);
	dprintf(terminal.fd, "\033[m");
	ioctl(terminal.fd, VT_GETHIFONTMASK, &ninth_bit);
	close(terminal.fd);

	size = read(fd, &text, sizeof(text)) - offsetof(typeof(text), cells);
	for (ssize_t i = 0; i < size / 2; i++)
		text.cells[i] = (text.cells[i] & (0xff | ninth_bit)) |
				(colour ? 7 : 1) << (ninth_bit ? 9 : 8);
	if (size > 0 && pwrite(fd, text.cells, size, offsetof(typeof(text), cells)) < 0)
		warn("%s", path);
	close(fd);
}

static void clear(const struct fb *fb)
{
	static const uint8_t black[4 * MAX_PIXELS];

	if (pwrite(fb->fd, black, sizeof(black), 0) < 0)
		err(FAILED, "%s", fb->path);
}

/* fbcon draws only the terminal in front, but a desktop must not lose its place. */
static void bring_to_front(const struct terminal *terminal)
{
	int front = open("/dev/tty0", O_RDONLY | O_NOCTTY | O_CLOEXEC), mode = KD_TEXT;

	ioctl(front, KDGETMODE, &mode);
	close(front);
	if (mode != KD_TEXT)
		printf("A graphical program is in front; 'chvt %d' will show the terminal.\n",
		       terminal->number);
	else if (ioctl(terminal->fd, VT_ACTIVATE, terminal->number))
		err(FAILED, "cannot switch to %s", terminal->path);
}

static int console_on(struct fb *fb, struct terminal *terminal, const char *font)
{
	struct winsize size = { };
	bool font_set;

	/* Also before the move, which would crop the text to what a large font leaves. */
	set_font(terminal, font, true);
	map(fb, terminal->number, fb->number);
	font_set = set_font(terminal, font, false);
	reset_attributes(terminal->number, fb->var.bits_per_pixel > 1);
	bring_to_front(terminal);

	/* Setting the mode again makes fbcon repaint. */
	clear(fb);
	fb->var.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
	if (ioctl(fb->fd, FBIOPUT_VSCREENINFO, &fb->var))
		err(FAILED, "cannot repaint %s", fb->path);

	ioctl(terminal->fd, TIOCGWINSZ, &size);
	printf("%s is on %s, with %ux%u characters.\n", terminal->path, fb->path, size.ws_col,
	       size.ws_row);
	if (!font_set)
		errx(FAILED, "setfont cannot load %s%s", font ?: SMALL_FONT,
		     font ? "" : "; install kbd and fonts-spleen");

	return OK;
}

static void unbind_fbcon(void)
{
	glob_t names;

	glob("/sys/class/vtconsole/vtcon*/name", 0, NULL, &names);
	for (size_t i = 0; i < names.gl_pathc; i++) {
		char *path = names.gl_pathv[i], name[64] = { };
		FILE *file = fopen(path, "re");
		bool is_fbcon = file && fgets(name, sizeof(name), file) &&
				strstr(name, "frame buffer");

		if (file)
			fclose(file);
		if (!is_fbcon)
			continue;

		strcpy(strrchr(path, '/'), "/bind");
		file = fopen(path, "we");
		if (!file || fputs("0", file) < 0 || fclose(file))
			err(FAILED, "%s", path);
	}
	globfree(&names);
}

/* The kernel may have put every terminal on the panel, so move all that are there. */
static int console_off(const struct fb *fb, const struct terminal *terminal)
{
	int other = fb_find(false);
	bool moved = false;

	for (int vt = 1; vt <= MAX_NR_CONSOLES; vt++) {
		struct fb_con2fbmap where = { .console = vt };

		if (ioctl(fb->fd, FBIOGET_CON2FBMAP, &where) ||
		    (int)where.framebuffer != fb->number)
			continue;
		if (other >= 0) {
			map(fb, vt, other);
			reset_attributes(vt, true);
		}
		moved = true;
	}

	if (!moved) {
		printf("No terminal is on %s.\n", fb->path);
		return OK;
	}

	if (other >= 0) {
		set_kernel_font(terminal, NULL);
		printf("The console is on /dev/fb%d.\n", other);
	} else {
		unbind_fbcon();
		puts("The console is off the panel; there is no other screen for it.");
	}
	clear(fb);

	return OK;
}

int command_console(const struct options *options)
{
	const char *action = options->argument ?: "on";
	struct terminal terminal;
	struct fb fb;

	if (strcmp(action, "on") && strcmp(action, "off"))
		errx(BAD_USAGE, "console takes 'on' or 'off', not '%s'", action);

	fb_open(&fb, options->device, O_RDWR);
	terminal_open(&terminal, options->vt);

	return strcmp(action, "on") ? console_off(&fb, &terminal) :
				      console_on(&fb, &terminal, options->font);
}
