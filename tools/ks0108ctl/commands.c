// SPDX-License-Identifier: GPL-2.0-only
/* The list of commands, and their help. */
#include <limits.h>

#include "commands.h"

#define AREA	"      --area WxH+X+Y  draw only there\n"
#define CONFIG	"      --config FILE   the config.txt to change\n"
#define DEVICE	"--device PATH   the framebuffer, if there are several panels\n"
#define FORCE	"      --force         do it even if that could damage the Pi or the panel\n"
#define INVERT	"      --invert        exchange black and white\n"
#define TIMEOUT	"      --timeout SECONDS  give up after so long without a key\n"

static const struct command commands[] = {
	{
		"probe", command_probe, "wysc", 1, NULL,
		"[PARAMS]", "check the wiring and name the wire at fault",
		"      --write-only    do not read; draw a pattern and explain it\n"
		"      --yes           a level shifter is fitted: do not ask\n"
		"      --selects N     use N select lines, not all that are free\n"
		"      --chip PATH     the GPIO chip, if not the Pi's header\n",
		"sudo ks0108ctl probe --write-only",
	}, {
		"enable", command_enable, "CFkn", 1, NULL,
		"[PARAMS]", "put dtoverlay=ks0108,PARAMS into config.txt",
		"      --dry-run       only check that this would work\n"
		"      --keep          without PARAMS, add no entry where there is none\n"
		FORCE CONFIG,
		"sudo ks0108ctl enable cfag12864b,rotate=180",
	}, {
		"disable", command_disable, "CF", 0, NULL,
		"", "take the panels out of config.txt again", FORCE CONFIG,
		"sudo ks0108ctl disable",
	}, {
		"overlays", command_overlays, "C", 0, NULL,
		"", "after an upgrade, copy the overlays and migrate the entry", CONFIG,
		"sudo ks0108ctl overlays",
	}, {
		"console", command_console, "dtfk", 1, NULL,
		"[on|off]", "put a virtual terminal on the panel, or take it off",
		"      --vt N          which one (default 1)\n"
		"      --font small    32x10 characters, not 21x8\n"
		"      --font FILE     another font; a name alone finds one that is installed\n"
		"      --keep          use that font from now on; alone, go back to ours\n",
		"sudo ks0108ctl console on --font small --keep",
	}, {
		"wide", command_wide, "", INT_MAX, "a program",
		"-- PROGRAM...", "give a program 80x24 characters; Ctrl-B looks around", "",
		"sudo ks0108ctl wide -- raspi-config",
	}, {
		"display", command_display, "dB", 1, "'on' or 'off'",
		"on|off", "darken the panel, or light it again",
		"      --brightness PERCENT  dim the backlight\n",
		"ks0108ctl display on --brightness 20",
	}, {
		"show", command_show, "diTplagPzN", 1, "a file",
		"FILE", "show a picture, in most common formats; - is stdin",
		INVERT
		"      --threshold     do not dither\n"
		"      --play, --loop  play an animated GIF once, or until Ctrl-C\n"
		"      --ground black|white    what lies behind and around it\n"
		"      --layout xbm|gfx|pages  the order of a C array's bits\n"
		"      --size WxH      its size, if the file does not say\n"
		"      --name NAME     which of the file's arrays\n"
		AREA,
		"ks0108ctl show --area 64x64+0+0 logo.png",
	}, {
		"text", command_text, "dfiSaALzve", INT_MAX, NULL,
		"[WORD...]", "show these words, or standard input as it arrives",
		"      --font FILE     a PSF, BDF, PCF, OTB or TrueType font, or 'small'\n"
		"      --size N        a TrueType font's size in dots\n"
		"      --scale N|fit   enlarge it N times, or as far as all words fit\n"
		"      --align left|center|right, --valign top|middle|bottom\n"
		"      --long wrap|cut|scroll  what becomes of a line that is too long\n"
		"      --speed N       how many dots a second it scrolls\n"
		AREA INVERT,
		"ks0108ctl text --scale 2 --align center Hello",
	}, {
		"bar", command_bar, "dai", 1, "a number",
		"PERCENT", "show a bar that is filled so far", AREA INVERT,
		"ks0108ctl bar --area 128x8+0+56 42%",
	}, {
		"graph", command_graph, "dair", INT_MAX, NULL,
		"[NUMBER...]", "plot these numbers, or standard input as it arrives",
		"      --range MIN:MAX  the numbers at the bottom and at the top\n" AREA INVERT,
		"ks0108ctl graph --range 0:10 3 1 4 1 5 9",
	}, {
		"menu", command_menu, "daiHo", INT_MAX, "at least one item",
		"ITEM...", "let a person choose an item, and print it",
		"      --title TEXT    a heading\n" TIMEOUT AREA INVERT,
		"choice=$(ks0108ctl menu --title Radio Jazz News Off)",
	}, {
		"key", command_key, "o", 0, NULL,
		"", "wait for a key, and print up, down, choose or back", TIMEOUT,
		"ks0108ctl key --timeout 30",
	}, {
		"run", command_run, "dbDTk", INT_MAX, "a program",
		"-- PROGRAM...", "let another program draw, then put everything back",
		"      --depth N       give it 1, 8 or 16 bits a pixel, not 32\n"
		"      --drm           give it a DRM card, not a framebuffer\n"
		"      --keep          leave its last picture on the panel\n"
		"      --threshold     do not dither\n",
		"sudo ks0108ctl run --threshold -- python3 clock.py",
	}, {
		"grab", command_grab, "d", 1, "a file",
		"FILE", "save the screen as .png or .pbm; - is PBM on stdout", "",
		"ks0108ctl grab screen.png",
	}, {
		"pattern", command_pattern, "d", 0, NULL,
		"", "show which way is up, each chip and each data line", "",
		"ks0108ctl pattern",
	}, {
		"status", command_status, "d", 0, NULL,
		"", "tell the panel's state and settings", "",
		"sudo ks0108ctl status",
	},
};

/* Returns the command of this @name, or NULL. */
const struct command *command_find(const char *name)
{
	for (size_t i = 0; name && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(commands[i].name, name))
			return &commands[i];

	return NULL;
}

static void help_for_all(void)
{
	puts("Usage: ks0108ctl COMMAND [OPTION...] [ARGUMENT]\n");
	for (const struct command *each = commands; each < commands + ARRAY_SIZE(commands); each++)
		printf("  %-17s %s\n%s", format("%s %s", each->name, each->usage), each->purpose,
		       each->details);
	puts("\n  " DEVICE
	     "  --help          this list, or after a command its own help and an example\n"
	     "  --version\n\n"
	     "Exit status: 0 done, 1 failed, 2 bad usage, 3 no panel, 4 fault in the panel\n"
	     "or its wiring, 5 bad picture, 6 a GPIO line is taken. run and wide give their\n"
	     "program's. menu gives 1 for 'back', and menu and key for a timeout.");
}

/* Print the help of this @command, or of all if it is NULL. */
void command_help(const struct command *command)
{
	if (!command) {
		help_for_all();
		return;
	}

	printf("Usage: ks0108ctl %s%s%s%s\n  %s\n\n", command->name,
	       *command->options ? " [OPTION...]" : "", *command->usage ? " " : "", command->usage,
	       command->purpose);
	if (*command->options)
		printf("Options:\n%s%s\n", command->details,
		       strchr(command->options, 'd') ? "      " DEVICE : "");
	if (strstr(command->usage, "PARAMS"))
		puts("PARAMS describe the panel and its wiring; see overlay.md in the manual.\n");
	printf("Example:\n  %s\n\nSee 'man ks0108ctl' for more.\n", command->example);
}
