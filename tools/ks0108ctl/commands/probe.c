// SPDX-License-Identifier: GPL-2.0-only
/* The probe command: getting the lines, asking the user, and telling the result. */
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "draw/pattern.h"
#include "wiring/diagnose.h"
#include "wiring/mux.h"

#define DEFAULT_BUSY_US		20

static const char looks[] =
	"You should see a frame with a solid corner at the top left, the chips' numbers\n"
	"rising to the right, and under each an even staircase of 8 steps. If not, add\n"
	"to the parameters that you have:\n"
	"\n"
	"  nothing, or all dark    turn the contrast pot; check 5 V, ground, /RST at 5 V,\n"
	"                          R/W at ground, E and RS; then all of DB0-7\n"
	"  2 left of 1             add cs_active_low; if the driver's picture is then\n"
	"                          wrong, CS1 and CS2 are exchanged: use swap\n"
	"  one half empty          that half's select line is open\n"
	"  both halves alike       a select line is stuck, or the two are shorted\n"
	"  each half mirrored      add reverse\n"
	"  upside down             add rotate=180\n"
	"  light on dark           normal for blue glass; invert exchanges them\n"
	"  a step missing          that step's data line is open or stuck low\n"
	"  a line every 8 rows     the data line of the step that it crosses is stuck high\n"
	"  two steps exchanged     so are their data lines\n"
	"  noise                   DB6, DB7 or RS is bad, or the wires are too long\n";

static void take_params(struct bus *bus, const char *params)
{
	bus->no_rw = params_has(params, "write_only");
	for (int wire = 0; wire < WIRES; wire++) {
		bus->gpios[wire] = params_gpio(params, wire);
		if (bus->gpios[wire] > LAST_GPIO)
			errx(BAD_USAGE, "%s must be on the header, 0 to %d", params_pins[wire].name,
			     LAST_GPIO);
	}
}

static struct gpio_chip *open_chip(const char *path)
{
	struct gpio_chip *chip = gpio_open(path);

	if (!chip)
		err(errno == EACCES ? FAILED : NO_PANEL, "%s%s", path, sudo_hint());

	return chip;
}

static bool is_header(struct gpio_chip *chip)
{
	static const char *const labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

	for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
		if (!strcmp(gpio_label(chip), labels[i]))
			return true;

	return false;
}

/* Its number differs from one Pi and kernel to the next. */
static struct gpio_chip *open_header(void)
{
	glob_t paths;

	glob("/dev/gpiochip*", 0, NULL, &paths);
	for (size_t i = 0; i < paths.gl_pathc; i++) {
		struct gpio_chip *chip = open_chip(paths.gl_pathv[i]);

		if (is_header(chip))
			return chip;
	}

	errx(NO_PANEL, "no Raspberry Pi GPIO header found; name a chip with --chip");
}

/* The earlier wire that has the same GPIO, or -1. */
static int twin_of(const struct bus *bus, int wire)
{
	for (int other = 0; other < wire; other++)
		if (bus->gpios[other] == bus->gpios[wire] && !(other == RW && bus->no_rw))
			return other;

	return -1;
}

/* Claiming such a pin would succeed, and take it from that device until the next boot. */
static const char *muxed_to(struct gpio_chip *chip, unsigned int gpio)
{
	return is_header(chip) ? mux_owner(gpio) : NULL;
}

static int count_free_selects(const struct bus *bus, struct gpio_chip *chip)
{
	int wire = CS3;

	while (wire < WIRES && twin_of(bus, wire) < 0 && !gpio_user(chip, bus->gpios[wire]) &&
	       !muxed_to(chip, bus->gpios[wire]))
		wire++;

	return wire - CS1;
}

/* Returns true if a device has the pin. A function that has no owner is only worth a word. */
static bool check_mux(const struct bus *bus, struct gpio_chip *chip, int wire)
{
	const char *owner = muxed_to(chip, bus->gpios[wire]);
	const char *function = is_header(chip) ? mux_function(bus->gpios[wire]) : NULL;

	if (owner || function)
		bus_describe(bus, wire);
	if (owner)
		printf(" is muxed to %s.\n", owner);
	else if (function)
		printf(" was set to %s, by a program or the firmware.\n", function);

	return owner;
}

static void check_lines(const struct bus *bus, struct gpio_chip *chip)
{
	bool taken = false, by_driver = false, muxed = false;

	for (int wire = 0; wire < CS1 + bus->selects; wire++) {
		const char *user = gpio_user(chip, bus->gpios[wire]);

		if (wire == RW && bus->no_rw)
			continue;
		if (twin_of(bus, wire) >= 0)
			errx(BAD_USAGE, "%s and %s are both on GPIO %u",
			     wire_names[twin_of(bus, wire)], wire_names[wire], bus->gpios[wire]);
		muxed |= check_mux(bus, chip, wire);
		if (!user)
			continue;

		bus_describe(bus, wire);
		printf(" is taken by '%s'.\n", user);
		taken = true;
		by_driver |= !strcmp(user, "ks0108fb");
	}

	if (by_driver)
		puts("That is the driver. Free its lines, until the next boot, with:\n"
		     "  echo ks0108 | sudo tee /sys/bus/platform/drivers/ks0108fb/unbind");
	if (muxed)
		puts("Switch that device off in config.txt, or move the wire and add a pin_\n"
		     "parameter. For I2S, which audio HATs use, there is keep_i2s.");
	if (taken || muxed)
		exit(LINE_TAKEN);
}

static bool may_read(const struct bus *bus, bool yes)
{
	char answer[16];

	puts("WARNING: while it is read, the panel drives DB0-7 to 5 V, which damages a Pi.\n"
	     "Reading needs a level shifter on those lines, with its direction pin on R/W.");
	printf("The test drives GPIO");
	for (int wire = 0; wire < CS1 + bus->selects; wire++)
		printf(" %u", bus->gpios[wire]);
	puts(".");
	if (yes)
		return true;

	printf("Is a level shifter fitted? With 'no', the panel is only written to. [yes/no] ");
	fflush(stdout);
	if (fgets(answer, sizeof(answer), stdin)) {
		answer[strcspn(answer, "\r\n")] = '\0';
		if (!strcasecmp(answer, "yes") || !strcasecmp(answer, "y"))
			return true;
		if (!strcasecmp(answer, "no") || !strcasecmp(answer, "n"))
			return false;
	}

	errx(BAD_USAGE, "neither yes nor no, so no line was touched; see --yes and --write-only");
}

static void draw_pattern(struct bus *bus, const struct panel *panel)
{
	struct screen screen;

	pattern_draw(&screen, panel->chips, 0);
	for (int chip = 0; chip < panel->chips; chip++) {
		bus->select = panel->selects[chip];
		for (int page = 0; page < PAGES; page++) {
			const uint8_t *dots = screen.pixels + 8 * page * screen.width +
					      chip * CHIP_DOTS;
			uint8_t bytes[CHIP_DOTS] = { };

			for (int i = 0; i < 8 * CHIP_DOTS; i++)
				bytes[i / 8] |= !!dots[i % 8 * screen.width + i / 8] << i % 8;
			bus_store(bus, page, bytes);
		}
		bus_write(bus, SET_START);
		bus_write(bus, DISPLAY_ON);
	}
}

static void print_entry(const struct bus *bus, const char *found, const char *given)
{
	char params[512];
	int length = sprintf(params, "%s%s", found,
			     params_has(given, "keep_i2s") ? ",keep_i2s" : "");

	for (int wire = 0; wire < WIRES; wire++)
		if (bus->gpios[wire] != params_default_gpio(given, wire))
			length += sprintf(params + length, ",%s=%u", params_pins[wire].name,
					  bus->gpios[wire]);

	puts("\nFor config.txt:\n");
	params_print_entry(stdout, params, "\n");
}

static int probe_write_only(struct bus *bus, const char *params)
{
	bool active_low = params_has(params, "cs_active_low") || params_has(params, "gdm12864b") ||
			  params_has(params, "cfag12864b");
	struct panel panel;

	panel_init(&panel, bus->selects, active_low);
	draw_pattern(bus, &panel);

	fputs(looks, stdout);
	print_entry(bus, strcat(panel.params, ",write_only"), params);

	return OK;
}

static int probe_reading(struct bus *bus, const char *params)
{
	struct panel panel = { };
	int busy_us;

	if (!diagnose_wiring(bus, &panel))
		return PANEL_FAULT;
	printf("The wiring is good: %d chip%s, %dx%d dots.\n", panel.chips,
	       panel.chips > 1 ? "s" : "", panel.chips * CHIP_DOTS, CHIP_DOTS);

	if (!diagnose_ram(bus, &panel))
		return PANEL_FAULT;
	printf("All %d bytes of RAM read back.\n", panel.chips * PAGES * CHIP_DOTS);

	busy_us = diagnose_busy_us(bus, &panel);
	printf("The busy time is at most %d us.\n", busy_us);
	if (busy_us > DEFAULT_BUSY_US)
		printf("Wired write-only, it would need busy_ns=%d000.\n", busy_us);

	draw_pattern(bus, &panel);
	printf("If the numbers on the panel do not rise to the right, %s.\n",
	       strstr(panel.params, "decoded192") ? "try decoded192_alt or swap" : "add swap");
	print_entry(bus, panel.params, params);

	return OK;
}

int command_probe(const struct options *options)
{
	const char *params = params_check(options->argument ?: "");
	struct bus bus = { .selects = options->selects };
	struct gpio_chip *chip;
	int status;
	bool read;

	take_params(&bus, params);
	chip = options->chip ? open_chip(options->chip) : open_header();
	if (!bus.selects)
		bus.selects = count_free_selects(&bus, chip);
	check_lines(&bus, chip);

	read = !options->write_only && !bus.no_rw && may_read(&bus, options->yes);
	/* Without reads, further chips cannot be found. */
	if (!read && !options->selects)
		bus.selects = 2;

	bus_claim(&bus, chip);
	status = read ? probe_reading(&bus, params) : probe_write_only(&bus, params);
	bus_rest(&bus);

	return status;
}
