// SPDX-License-Identifier: GPL-2.0-only
/* The GPIOs that the firmware will hand out at the next boot, other than to panels. */
#include <glob.h>
#include <stdlib.h>

#include "boot/firmware.h"
#include "boot/overlay.h"
#include "boot/params.h"

#define JTAG_FIRST	22

/* Prefixes of the boards' own parameters, for when a board's device tree cannot be read. */
#define BOARD_PARAMS	"^(act_led|ant[12]|audio|axiperf|bdaddr|cam[01_]|cooling_fan|drm_fb|eee|" \
			"eth_|fan_|hdmi|i2[cs]|krnbt|noant|nvme|pcie|pwr_led|random|rtc|sd|spi|" \
			"uart|watchdog)"

struct boot {
	const struct config *config;
	struct node *base;
	struct node *overlay;	/* the current overlay, which gets dtparam lines first */
};

/* The interfaces that every Pi has on its header, for when the board's tree cannot be read. */
static const struct interface {
	const char *labels, *params;
	unsigned int first, last;
} interfaces[] = {
	{ "i2s i2s_clk_producer i2s_clk_consumer", "i2s", 18, 21 },
	{ "spi0 spi", "spi", 7, 11 },
	{ "i2c1 i2c_arm i2c", "i2c1 i2c_arm i2c", 2, 3 },
	{ "i2c0 i2c_vc", "i2c0 i2c_vc", 0, 1 },
};

static void add_interface(struct node *base, struct node *header, const struct interface *interface)
{
	char *labels = allocated(strdup(interface->labels)), *name = strsep(&labels, " ");
	char *params = allocated(strdup(interface->params)), rule[] = "....status";
	struct node *node = overlay_label(base, name, NULL);
	struct node *group = overlay_label(base, format("%s_pins", name), node_add(header, name));
	struct prop *pins = prop_set(group, "brcm,pins", NULL,
				     CELL * (interface->last - interface->first + 1), NULL);

	for (unsigned int gpio = interface->first; gpio <= interface->last; gpio++)
		cell_put(pins->data + CELL * (gpio - interface->first), gpio);
	prop_set(node, "pinctrl-0", prop_get(group, "phandle")->data, CELL, NULL);
	prop_set(node, "status", "disabled", sizeof("disabled"), NULL);

	while ((name = strsep(&labels, " ")))
		overlay_label(base, name, node);
	cell_put(rule, prop_number(node, "phandle", 0));
	while ((name = strsep(&params, " ")))
		prop_set(node_add(base, "__overrides__"), name, rule, sizeof(rule), NULL);
}

static struct node *any_board(void)
{
	struct node *base = node_add(NULL, ""), *header = overlay_label(base, "gpio", NULL);

	prop_set(header, "compatible", "brcm,bcm2835-gpio", sizeof("brcm,bcm2835-gpio"), NULL);
	for (size_t i = 0; i < ARRAY_SIZE(interfaces); i++)
		add_interface(base, header, &interfaces[i]);

	return base;
}

/*
 * Score how well @board matches @ours, the running Pi's "compatible". That property names the model
 * and then the chip, and the model counts for more.
 */
static int likeness(const struct node *board, const struct prop *ours)
{
	const char *name;
	int points = 0;

	for_each_string(name, ours)
		points = 2 * points + node_is_compatible(board, name);

	return points;
}

/*
 * Load the device tree that fits this Pi best. Mainline's trees may lie beside the firmware's own,
 * but have no parameters, so they are skipped.
 */
static struct node *load_board(const struct config *config)
{
	const struct line *chosen = config_setting(config, "device_tree");
	const char *name = chosen ? chosen->value : "bcm2*.dtb", *prefix = config_os_prefix(config);
	struct prop ours = { };
	struct node *best = NULL;
	glob_t paths;

	ours.data = file_read(LIVE_TREE "/compatible", &ours.size);
	if (glob(format("%s/%s%s", config->folder, prefix, name), 0, NULL, &paths))
		glob(format("%s/%s", config->folder, name), 0, NULL, &paths);

	for (size_t i = 0; i < paths.gl_pathc; i++) {
		struct node *board = tree_from_file(paths.gl_pathv[i], NULL);

		if (node_child(board, "__overrides__") &&
		    (!best || likeness(board, &ours) > likeness(best, &ours)))
			best = board;
	}
	globfree(&paths);

	return best ?: any_board();
}

static struct node *load_overlay_file(const struct boot *boot, const char *name,
				      const struct line *origin)
{
	return tree_from_file(format("%s/%s%s", boot->config->folder,
				     config_overlay_prefix(boot->config, NULL), name), origin);
}

/*
 * Look an overlay up in overlay_map.dtb: on some chips it has another name, perhaps with
 * parameters. Returns the name to load, or NULL if the overlay does not exist for this chip.
 */
static const char *real_name(const struct boot *boot, const char *name)
{
	const struct node *map = load_overlay_file(boot, "overlay_map.dtb", NULL);
	const struct node *item = node_child(map, name);
	const char *chip = node_is_compatible(boot->base, "brcm,bcm2712") ? "bcm2712" :
			   node_is_compatible(boot->base, "brcm,bcm2711") ? "bcm2711" : "bcm2835";
	const struct prop *other = prop_get(item, chip) ?: prop_get(item, "renamed");

	if (!item || (other && !*other->data))
		return name;

	return other ? other->data : NULL;
}

static void set_params(struct boot *boot, const char *params, const struct line *line)
{
	char *rest = allocated(strdup(params)), *param;

	while ((param = strsep(&rest, ",")))
		if (!(line->entry && params_is_known(param)) &&
		    !override_apply(boot->overlay, param, line))
			override_apply(boot->base, param, line);
}

static void finish_overlay(struct boot *boot)
{
	if (boot->overlay)
		overlay_merge(boot->base, boot->overlay);
	boot->overlay = NULL;
}

static void start_overlay(struct boot *boot, const char *name, const struct line *line)
{
	char *params;

	finish_overlay(boot);
	name = line->entry ? NULL : real_name(boot, name);
	if (!name)
		return;

	params = allocated(strdup(name));
	boot->overlay = load_overlay_file(boot, format("%s.dtbo", strsep(&params, ",")), line);
	if (!boot->overlay)
		return;

	overlay_link(boot->base, boot->overlay);
	set_params(boot, params ?: "", line);
}

static void add_range(struct claim **claims, unsigned long first, unsigned long last,
		      struct claim claim)
{
	for (claim.gpio = first; first <= last && first <= LAST_GPIO; claim.gpio = ++first)
		claims_add(claims, claim);
}

/* Claim the pins of a line such as "gpio=4,18-21=a0,pu". */
static void add_gpio_line(struct claim **claims, const struct line *line)
{
	char *at = allocated(strdup(line->value));
	const char *modes = format(",%s", (strchr(at, '=') ?: "=") + 1);
	bool low = (strstr(modes, ",op") && strstr(modes, ",dl")) || strstr(modes, ",pd");
	struct claim claim = { .user = "another use", .origin = line };

	if (!strstr(modes, ",a"))
		claim.level = low && !strstr(modes, ",dh") ? LEVEL_LOW : LEVEL_OTHER;

	do {
		unsigned long first = strtoul(at, &at, 10);

		add_range(claims, first, *at == '-' ? strtoul(at + 1, &at, 10) : first, claim);
	} while (*at++ == ',');
}

static void add_switch(struct claim **claims, const struct line *line, const char *user,
		       unsigned int first, unsigned int last)
{
	if (line && atoi(line->value))
		add_range(claims, first, last, (struct claim){ .user = user, .origin = line });
}

bool firmware_board_knows(const struct config *config, const char *param)
{
	return matches(BOARD_PARAMS, param, false) ||
	       prop_get(node_child(load_board(config), "__overrides__"), param);
}

/* Returns the GPIO claims that config.txt leads to at the next boot. Call entries_find() first. */
struct claim *firmware_claims(const struct config *config)
{
	const struct line *line;
	struct boot boot = { .config = config, .base = load_board(config) };
	struct claim *claims;

	for_each_line(line, config) {
		if (!line->applies)
			continue;
		if (line_overlay(line))
			start_overlay(&boot, line_overlay(line), line);
		set_params(&boot, line_params(line), line);
	}
	finish_overlay(&boot);
	claims = claims_find(boot.base);

	/* The firmware applies the following settings itself, so no device tree shows them. */
	for_each_line(line, config)
		if (line->applies && !strcmp(line->key, "gpio"))
			add_gpio_line(&claims, line);
	add_switch(&claims, config_setting(config, "enable_uart"), "the serial port", UART_TX,
		   UART_RX);
	add_switch(&claims, config_setting(config, "enable_jtag_gpio"), "JTAG", JTAG_FIRST,
		   LAST_GPIO);

	return claims;
}
