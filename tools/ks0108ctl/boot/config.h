/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CONFIG_H
#define CONFIG_H

#include "ctl.h"

#define OVERLAYS	"overlays/"

struct entry;

struct line {
	const char *path;
	int number;
	const char *raw;	/* the line as it is in the file, with its line end */
	const char *key, *value;	/* both are "" unless the line is a setting */
	bool included;		/* the line is in a file that config.txt includes */
	bool never;		/* the line is in a [none] section */
	const struct line *section;	/* the last line such as [pi4] in force, or NULL */
	bool applies;		/* the line applies to this Pi, as far as we can tell */
	bool marked;		/* the line is between our marks; see entry.c */
	struct entry *entry;	/* the panel that the line loads or has parameters for */
	struct line *next;
};

struct config {
	const char *path;
	const char *folder;	/* the boot partition */
	mode_t mode;
	const char *bom;
	const char *text;	/* the file's text, without the byte-order mark */
	struct line *lines;	/* all lines, with those of included files in their places */
	bool ends_in_section;
};

#define for_each_line(each, config)	for (each = (config)->lines; each; each = (each)->next)

const char *config_try(struct config *config, const char *path);
void config_load(struct config *config, const char *path);
void config_parse(struct config *config, const char *text);
const struct line *config_bare_cr(const struct config *config);
bool config_is_note(const struct config *config);
const struct line *config_setting(const struct config *config, const char *key);
const char *config_os_prefix(const struct config *config);
const char *config_overlay_prefix(const struct config *config, const char *os_prefix);

const char *line_overlay(const struct line *line);
const char *line_params(const struct line *line);

#endif
