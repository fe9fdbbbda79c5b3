// SPDX-License-Identifier: GPL-2.0-only
/* One virtual terminal: who has it, and its font. */
#include <fcntl.h>
#include <iconv.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "console/terminal.h"

int terminal_front(void)
{
	const char *name = file_read("/sys/class/tty/tty0/active", NULL);

	return name && starts(name, "tty") ? atoi(name + strlen("tty")) : 1;
}

/* Look for the terminal in sysfs, because opening it would create it. */
bool terminal_exists(int vt)
{
	return !access(format("/sys/class/vc/vcs%d", vt), F_OK);
}

static bool try_open(struct terminal *terminal, int vt)
{
	int mode = KD_TEXT;

	terminal->number = vt;
	snprintf(terminal->path, sizeof(terminal->path), "/dev/tty%d", vt);
	/* Use O_NONBLOCK, so that a terminal that was stopped with Ctrl-S does not block us. */
	terminal->fd = open(terminal->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (terminal->fd < 0)
		return false;

	ioctl(terminal->fd, KDGETMODE, &mode);
	terminal->graphical = mode != KD_TEXT;

	return true;
}

void terminal_open(struct terminal *terminal, int vt)
{
	if (!try_open(terminal, vt))
		err(FAILED, "%s%s", terminal->path, sudo_hint());
}

/* If we may not open the terminal, guess: those after the login terminals are for desktops. */
bool terminal_is_graphical(int vt)
{
	struct terminal terminal;

	if (!try_open(&terminal, vt))
		return vt > LAST_LOGIN;

	close(terminal.fd);
	return terminal.graphical;
}

/*
 * Tell whether a desktop has the terminal, or is about to. A desktop switches to its terminal
 * before it marks it as graphical, so the mode alone does not tell.
 */
bool terminal_is_desktop(int vt)
{
	struct vt_mode switching = { };
	struct terminal terminal;

	terminal_open(&terminal, vt);
	ioctl(terminal.fd, VT_GETMODE, &switching);
	close(terminal.fd);

	return terminal.graphical || switching.mode == VT_PROCESS || vt > LAST_LOGIN;
}

/*
 * Put a graphical terminal into text mode for a moment, because the kernel changes neither its font
 * nor its depth otherwise. Move the terminal to the panel first, or its text would be drawn over a
 * splash screen.
 */
void terminal_borrow(const struct terminal *terminal)
{
	if (terminal->graphical)
		ioctl(terminal->fd, KDSETMODE, KD_TEXT);
}

void terminal_give_back(const struct terminal *terminal)
{
	if (terminal->graphical)
		ioctl(terminal->fd, KDSETMODE, KD_GRAPHICS);
}

/* Switch to the terminal. Poll, as VT_WAITACTIVE would wait for ever if switching is locked. */
bool terminal_activate(const struct terminal *terminal)
{
	ioctl(terminal->fd, VT_ACTIVATE, terminal->number);
	for (int tries = 0; tries < 200 && terminal_front() != terminal->number; tries++)
		usleep(10000);

	return terminal_front() == terminal->number;
}

/*
 * Reset the attributes of all text on the terminal. A move keeps each character's attribute byte,
 * but the byte means something else on a monochrome screen: grey on black turns bold and
 * underlined.
 */
void terminal_make_plain(const struct terminal *terminal, bool colour)
{
	struct {
		uint8_t rows, columns, x, y;
		uint16_t cells[UINT8_MAX * UINT8_MAX];
	} text;
	const char *path = format("/dev/vcsa%d", terminal->number);
	int fd = open(path, O_RDWR | O_CLOEXEC);
	uint16_t ninth_bit = 0;
	ssize_t size;

	if (fd < 0)
		return;

	dprintf(terminal->fd, "\033[m");
	ioctl(terminal->fd, VT_GETHIFONTMASK, &ninth_bit);

	size = read(fd, &text, sizeof(text)) - offsetof(typeof(text), cells);
	for (ssize_t i = 0; i < size / 2; i++)
		text.cells[i] = (text.cells[i] & (0xff | ninth_bit)) |
				(colour ? 7 : 1) << (ninth_bit ? 9 : 8);
	if (size > 0 && pwrite(fd, text.cells, size, offsetof(typeof(text), cells)) < 0)
		warn("%s", path);
	close(fd);
}

bool terminal_get_font(const struct terminal *terminal, struct font *font)
{
	struct console_font_op op = {
		.op = KD_FONT_OP_GET, .width = FONT_ROWS, .height = FONT_ROWS, .charcount = 512,
		.data = font->glyphs,
	};
	struct unimapdesc map = { ARRAY_SIZE(font->map), font->map };

	memset(font, 0, sizeof(*font));
	if (ioctl(terminal->fd, KDFONTOP, &op) || ioctl(terminal->fd, GIO_UNIMAP, &map))
		return false;

	font->width = op.width;
	font->height = op.height;
	font->count = op.charcount;
	font->mapped = map.entry_ct;

	return true;
}

bool terminal_has_font(const struct terminal *terminal, const struct font *font)
{
	struct font now;

	return terminal_get_font(terminal, &now) && !memcmp(&now, font, sizeof(now));
}

static bool set_map(const struct terminal *terminal, const struct unipair *pairs, size_t count)
{
	struct unimapdesc map = { count, (struct unipair *)pairs };

	return !ioctl(terminal->fd, PIO_UNIMAPCLR, &(struct unimapinit){ }) &&
	       !ioctl(terminal->fd, PIO_UNIMAP, &map);
}

bool terminal_set_font(const struct terminal *terminal, const struct font *font)
{
	struct console_font_op op = {
		.op = KD_FONT_OP_SET, .width = font->width, .height = font->height,
		.charcount = font->count, .data = (uint8_t *)font->glyphs,
	};

	return !ioctl(terminal->fd, KDFONTOP, &op) && set_map(terminal, font->map, font->mapped);
}

/*
 * Set the Unicode map for the kernel's own fonts, which are in the order of code page 437. The
 * kernel has no call that restores this map.
 */
static void set_default_map(const struct terminal *terminal)
{
	iconv_t converter = iconv_open("WCHAR_T", "CP437");
	struct unipair pairs[256];
	size_t count = 0;

	for (unsigned int place = ' '; place < 256 && converter != (iconv_t)-1; place++) {
		wchar_t character;
		char byte = place, *in = &byte, *out = (char *)&character;
		size_t left = 1, room = sizeof(character);

		if (!iconv(converter, &in, &left, &out, &room))
			pairs[count++] = (struct unipair){ character, place };
	}
	set_map(terminal, pairs, count);
}

/* Set the font that the kernel would choose for the terminal's screen. */
void terminal_set_default_font(const struct terminal *terminal)
{
	ioctl(terminal->fd, KDFONTOP, &(struct console_font_op){ .op = KD_FONT_OP_SET_DEFAULT });
	set_default_map(terminal);
}

/* setfont knows more formats and folders than we do, so let it load the font, and read it back. */
bool terminal_load_font(const struct terminal *terminal, const char *file, struct font *font)
{
	char *const argv[] = { "setfont", "-C", (char *)terminal->path, (char *)file, NULL };
	int status = 1;
	pid_t pid;

	set_default_map(terminal);
	if (!posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ))
		waitpid(pid, &status, 0);

	return !status && terminal_get_font(terminal, font);
}
