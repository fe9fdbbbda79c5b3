// SPDX-License-Identifier: GPL-2.0-only
/* Keeping the console off a panel while a program has it. */
#include <fcntl.h>
#include <linux/major.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "console/arrange.h"
#include "console/charset.h"
#include "console/loan.h"
#include "console/report.h"
#include "console/terminal.h"
#include "console/wish.h"

/* The virtual terminal that this program was started on, or 0. */
static int own_terminal(void)
{
	int fd = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	unsigned int device = 0;

	ioctl(fd, TIOCGDEV, &device);
	close(fd);

	return major(device) == TTY_MAJOR && minor(device) <= MAX_NR_CONSOLES ? minor(device) : 0;
}

/* Without root, only our own can be changed. Returns -1 for any other. */
static int open_terminal(int vt)
{
	int flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;

	if (!vt || (geteuid() && vt != own_terminal()))
		return -1;

	return open(geteuid() ? "/dev/tty" : format("/dev/tty%d", vt), flags);
}

void console_loan_prepare(struct console_loan *loan, const struct fb *panel)
{
	int front = terminal_front(), mode = KD_GRAPHICS, fd;

	loan->drawing = console_is_drawing(panel, front);
	loan->vt = loan->drawing ? front : own_terminal();

	fd = open_terminal(loan->vt);
	if (ioctl(fd, KDGETMODE, &mode) || mode != KD_TEXT || ioctl(fd, KDGKBMODE, &loan->keyboard))
		loan->vt = 0;
	close(fd);
}

/* The kernel may have put a terminal there unasked. Only a wish brings it back. */
static void remember(const struct fb *panel)
{
	int vt = console_first_terminal(panel);
	struct terminal terminal;
	struct font font;

	if (!vt || wish_first_terminal(panel->name))
		return;

	terminal_open(&terminal, vt);
	wish_on(vt, panel->name, terminal_get_font(&terminal, &font) ? &font : font_small());
	close(terminal.fd);
}

void console_loan_begin(const struct console_loan *loan, const struct fb *panel)
{
	int fd;

	if (!geteuid()) {
		fd = wishes_lock();
		remember(panel);
		wish_lend(panel->name, true);
		console_arrange();
		close(fd);
	} else if (loan->drawing) {
		fd = open_terminal(loan->vt);
		if (ioctl(fd, KDSETMODE, KD_GRAPHICS))
			warnx("the console is on the panel, and will draw over the program; only root\n"
			      "can move it, so use sudo, or first run 'sudo ks0108ctl console off'");
		close(fd);
	}
}

/* A program that was killed leaves its terminal undrawn and deaf. */
void console_loan_mend_terminal(const struct console_loan *loan)
{
	int fd = open_terminal(loan->vt), keyboard = loan->keyboard;

	ioctl(fd, VT_SETMODE, &(struct vt_mode){ .mode = VT_AUTO });
	ioctl(fd, KDSETMODE, KD_TEXT);
	/* Setting this throws away what was typed. */
	if (!ioctl(fd, KDGKBMODE, &keyboard) && keyboard != loan->keyboard)
		ioctl(fd, KDSKBMODE, loan->keyboard);
	close(fd);
}

void console_loan_end(const struct fb *panel)
{
	int fd;

	if (geteuid())
		return;

	fd = wishes_lock();
	wish_lend(panel->name, false);
	console_arrange();
	close(fd);
}
