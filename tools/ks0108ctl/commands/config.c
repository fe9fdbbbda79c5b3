// SPDX-License-Identifier: GPL-2.0-only
/* enable, disable and overlays: a panel's entry in config.txt, and the files that it names. */
#include <signal.h>
#include <unistd.h>

#include "boot/advice.h"
#include "boot/clash.h"
#include "boot/copies.h"
#include "boot/hazard.h"
#include "boot/params.h"
#include "boot/shape.h"

#define BACKUP	"%s.ks0108fb-backup"

static void save(const struct config *config, const char *path, const char *text)
{
	const char *whole = format("%s%s", config->bom, text);

	file_replace(path, whole, strlen(whole), config->mode);
}

static void refuse_note(const struct config *config)
{
	errx(FAILED, "%s is only a note that says that the file has moved.\nMount the boot partition (sudo mount /boot/firmware), and use the file there.",
	     config->path);
}

/*
 * Warn of lines that end in a carriage return alone. Raspberry Pi does not say whether its firmware
 * ends a line there. If it does, an entry may be hidden from us, so refuse to add one. An entry
 * that we do see can still be kept or changed.
 */
static void check_line_ends(const struct config *config, bool adding)
{
	const struct line *line = config_bare_cr(config);

	if (!line)
		return;

	warnx("%s%s has lines that end in a carriage return (CR) alone, so it is not certain how the Pi reads it.\n"
	      "  To mend that: sudo sed -i 's/\\r$//; s/\\r/\\n/g' %s",
	      adding ? "" : "warning: ", line->path, line->path);
	if (adding)
		errx(FAILED, "no entry was added, as one may be there already");
}

static void refuse_shared_pins(const struct entry *other, const char *params)
{
	const char *name = params_node(other->params);

	if (params_has(params, BACKPACK) && params_has(other->params, BACKPACK) &&
	    params_number(params, "bus", 1) == params_number(other->params, "bus", 1) &&
	    params_number(params, "addr", 0x20) == params_number(other->params, "addr", 0x20))
		errx(FAILED, "that I2C address belongs to the panel '%s' on line %d of %s.\nTo change that panel, add node_name=%s. A second backpack needs its own addr.",
		     name, other->line->number, other->line->path, name);

	for (int pin = 0; pin < PINS; pin++) {
		unsigned int gpio = params_gpio(params, pin);

		if (params_uses(params, pin) && params_pin_on(other->params, gpio) >= 0)
			errx(FAILED, "GPIO %u (%s) belongs to the panel '%s' on line %d of %s.\nTo change that panel, add node_name=%s; to rename it, take that entry out first.\nA second panel needs pins of its own.",
			     gpio, wire_names[pin], name, other->line->number, other->line->path,
			     name);
	}
}

static bool has_plain_backlight(const char *params)
{
	return params_has(params, "backlight") || params_number(params, "pin_backlight", -1) >= 0;
}

/*
 * Only one panel can have a switched supply, or each kind of backlight. Their nodes have fixed
 * names, so a second panel's node would replace the first's.
 */
static void refuse_shared_nodes(const struct entry *other, const char *params)
{
	const char *theirs = other->params;
	bool supply = params_uses(params, VDD) && params_uses(theirs, VDD);
	bool dimmer = params_has(params, "backlight_pwm") && params_has(theirs, "backlight_pwm");

	if (supply || dimmer || (has_plain_backlight(params) && has_plain_backlight(theirs)))
		errx(FAILED, "the panel '%s' on line %d of %s has the %s, and only one panel can.\nLeave that parameter out, and wire it to be always on.",
		     params_node(theirs), other->line->number, other->line->path,
		     supply ? "switched supply" : "backlight");
}

/*
 * Returns the existing entry that has the same node name as @params, or NULL. Exits if that entry
 * cannot be changed, or if @params clash with another panel.
 */
static const struct entry *find_old(const struct config *config, const struct entry *entries,
				    const char *params)
{
	const struct entry *entry, *old = NULL;
	int count = 0;

	for_each_entry(entry, entries) {
		if (!strcmp(params_node(entry->params), params_node(params))) {
			old = entry;
			count++;
		}
	}
	if (count > 1)
		errx(FAILED, "%s has %d " ENTRY " lines for one panel; edit the one that you mean",
		     config->path, count);
	if (old && !strcmp(old->params, params))
		return old;

	if (old && old->included)
		errx(FAILED, "the panel's entry is on line %d of %s, which %s includes; edit it there",
		     old->included->number, old->included->path, config->path);
	for_each_entry(entry, entries) {
		if (entry != old && entry->line->applies) {
			refuse_shared_pins(entry, params);
			refuse_shared_nodes(entry, params);
		}
	}

	return old;
}

/*
 * Remind the user that the driver will read the panel. Reading is the default, so this is no
 * warning. But the wiring may be write-only, with no record of that left for hazard.c to find.
 */
static void tell_if_read(const char *params)
{
	if (params_reads(params))
		puts("With it the driver reads the panel, which needs a level shifter. Without one, add write_only.");
}

static void tell_unchanged(const struct entry *entry)
{
	printf("%s already has %s; it is unchanged.\n", entry->line->path,
	       params_line(entry->params));
	if (entry->conditional)
		puts("That line is in a [section], so it applies only to some Pis.");
	tell_if_read(entry->params);
}

static size_t room_for(const struct config *config, const char *text)
{
	return file_room(config->path, strlen(config->bom) + strlen(text));
}

static void write_entry(const struct config *config, const struct entry *old, const char *params,
			const char *text)
{
	const char *backup = format(BACKUP, config->path);

	if (access(backup, F_OK))
		save(config, backup, config->text);
	save(config, config->path, text);

	printf("%s now has this entry (the old file is %s):\n", config->path, backup);
	params_print_entry(stdout, params, "\n");
	if (old)
		printf("It replaces %s\n", params_line(old->params));
	if (old && old->line->marked && old->line->conditional)
		puts("That line is in a [section], so it applies only to some Pis.");
	tell_if_read(params);
}

/*
 * Write all the files or none: the disk space is tried first, and signals are blocked meanwhile.
 * @text is the new config.txt, or NULL if that is to stay as it is.
 */
static void write_files(const struct config *config, const struct entry *old, const char *params,
			const char *text, bool dry_run)
{
	size_t room = copies_make(config, true);
	sigset_t all, before;

	if (text)
		room += room_for(config, text);
	if (text && access(format(BACKUP, config->path), F_OK))
		room += room_for(config, config->text);
	file_try(config->path, room);
	if (dry_run) {
		printf("%s can take the entry; it is unchanged.\n", config->path);
		return;
	}

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	copies_make(config, false);
	if (text)
		write_entry(config, old, params, text);
	sigprocmask(SIG_SETMASK, &before, NULL);
}

int command_enable(const struct options *options)
{
	const char *params = params_check(options->argument ?: "");
	const struct entry *entries, *before, *old = NULL, *entry;
	const char *text = NULL;
	struct config config;

	shape_check_size(params);
	config_load(&config, options->config);
	if (config_is_note(&config))
		refuse_note(&config);
	entries = entries_find(&config);
	before = entries;
	if (*params)
		old = find_old(&config, entries, params);
	copies_check(&config);

	/* Without parameters, keep any existing entry, so that installing again changes nothing. */
	if (*params ? !old || strcmp(old->params, params) : !entries)
		text = entry_put(&config, old, params);
	check_line_ends(&config, text && !old);
	write_files(&config, old, params, text, options->dry_run);
	for_each_entry(entry, entries)
		if (!text && !options->dry_run && (!old || entry == old))
			tell_unchanged(entry);

	advice_on_lines(&config);
	if (text) {
		config_parse(&config, text);
		entries = entries_find(&config);
	}
	advice_on_pins(&config, entries);
	entries_warn_of_losses(&config, entries);
	clashes_warn(&config, entries);
	hazards_of_wiring(&config, entries);
	if (!hazards_of_change(&config, before, entries) && text && !options->dry_run)
		puts("Reboot for the entry to take effect.");

	return OK;
}

int command_overlays(const struct options *options)
{
	struct config config;

	config_load(&config, options->config);
	if (copies_are_used(&config)) {
		copies_check(&config);
		copies_make(&config, false);
	}

	return OK;
}

int command_disable(const struct options *options)
{
	const struct entry *before, *entries;
	const char *text, *path, *backup;
	struct config config;

	config_load(&config, options->config);
	before = entries_find(&config);
	text = entries_remove(&config);

	if (strcmp(text, config.text)) {
		save(&config, config.path, text);
		printf("Took the panel's entry out of %s.\n", config.path);
	} else if (config_is_note(&config)) {
		refuse_note(&config);
	} else {
		printf("%s has no entry of ks0108ctl's; it is unchanged.\n", config.path);
	}

	config_parse(&config, text);
	entries = entries_find(&config);
	if (entries)
		puts("It has a " ENTRY " line of your own, which stays.");
	hazards_of_change(&config, before, entries);
	copies_remove(&config);

	path = format(BACKUP, config.path);
	backup = file_read(path, NULL);
	if (backup && !strcmp(backup + (starts(backup, BOM) ? strlen(BOM) : 0), text))
		unlink(path);
	else if (backup)
		printf("It was edited since the backup was made, so %s stays.\n", path);

	return OK;
}
