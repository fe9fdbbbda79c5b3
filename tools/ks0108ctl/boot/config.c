// SPDX-License-Identifier: GPL-2.0-only
/* config.txt and the files that it includes, read as the firmware reads them. */
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "boot/config.h"
#include "boot/tree.h"

#define NEW_PLACE	"/boot/firmware/config.txt"
#define OLD_PLACE	"/boot/config.txt"
#define BLANKS		" \t\r\n"

struct reader {
	struct config *config;
	struct line **tail;
	const char *board;	/* the board's first "compatible", or NULL if this is no Pi */
	/* The sections in force. A section replaces one of its own kind, and adds to the others. */
	const struct line *section;
	bool never, tryboot, other_board;
};

/* The files that are being read, innermost first. */
struct source {
	const char *path;
	const struct source *outer;
};

/* Each section for a model, and a pattern for how its boards' compatibles begin. */
static const struct {
	const char *section, *boards;
} models[] = {
	{ "[pi0]", "model-zero" }, { "[pi0w]", "model-zero.*-w$" }, { "[pi02]", "model-zero-2" },
	{ "[pi1]", "model-[ab]|compute-module$" }, { "[pi2]", "2-" }, { "[pi3]", "3-" },
	{ "[pi3+]", "3-.*plus$" }, { "[pi4]", "4" }, { "[pi400]", "400$" }, { "[pi5]", "5" },
	{ "[pi500]", "500" }, { "[cm1]", "compute-module$" }, { "[cm3]", "3-compute" },
	{ "[cm4]", "4-compute" }, { "[cm5]", "5-compute" },
};

/* Start a [section]. One that we cannot judge, such as one for a monitor, is taken to apply. */
static void enter_section(struct reader *reader, const struct line *line, const char *name)
{
	reader->section = starts(name, "[all]") ? NULL : line;
	if (!reader->section) {
		reader->never = false;
		reader->tryboot = false;
		reader->other_board = false;
	}

	reader->never |= starts(name, "[none]");
	reader->tryboot |= starts(name, "[tryboot]");
	for (size_t i = 0; reader->board && i < ARRAY_SIZE(models); i++)
		if (starts(name, models[i].section))
			reader->other_board = !matches(format("^raspberrypi,(%s)",
							      models[i].boards),
						       reader->board, false);
}

static void split_setting(struct line *line, const char *text)
{
	size_t length = strcspn(text, "=" BLANKS);

	line->key = "";
	line->value = "";
	if (*text == '#' || *text == '[')
		return;

	line->key = format("%.*s", (int)length, text);
	text += length + strspn(text + length, " \t");
	text += *text == '=';
	line->value = format("%.*s", (int)strcspn(text, BLANKS), text);

	if (!strcmp(line->key, "device_tree_overlay"))
		line->key = "dtoverlay";
	if (!strcmp(line->key, "device_tree_param"))
		line->key = "dtparam";
}

static void read_lines(struct reader *reader, const struct source *source, const char *text);

/* Read an included file. A missing file is skipped, as the firmware skips it. */
static void include(struct reader *reader, const struct source *outer, const char *name)
{
	struct source source = {
		realpath(format("%s/%s", reader->config->folder, name), NULL), outer
	};
	const char *text = source.path ? file_read(source.path, NULL) : NULL;

	for (; text && outer; outer = outer->outer)
		if (!strcmp(outer->path, source.path))
			return;

	if (text)
		read_lines(reader, &source, text + (starts(text, BOM) ? strlen(BOM) : 0));
}

static void read_lines(struct reader *reader, const struct source *source, const char *text)
{
	for (int number = 1; *text; number++) {
		struct line *line = allocated(malloc(sizeof(*line)));
		const char *start = text + strspn(text, " \t");
		size_t length = strcspn(text, "\n");

		length += !!text[length];
		if (*start == '[')
			enter_section(reader, line, start);

		*line = (struct line){
			.path = source->path,
			.number = number,
			.raw = format("%.*s", (int)length, text),
			.included = source->outer,
			.never = reader->never,
			.section = reader->section,
			.applies = !reader->never && !reader->tryboot && !reader->other_board,
		};
		split_setting(line, start);
		*reader->tail = line;
		reader->tail = &line->next;

		if (line->applies && !strcmp(line->key, "include"))
			include(reader, source, line->value);
		text += length;
	}
}

/* Parse @text as the contents of config.txt, in place of what @config held. */
void config_parse(struct config *config, const char *text)
{
	const char *board = file_read(LIVE_TREE "/compatible", NULL);
	struct reader reader = {
		.config = config,
		.tail = &config->lines,
		.board = board && starts(board, "raspberrypi,") ? board : NULL,
	};

	config->text = text;
	config->lines = NULL;
	read_lines(&reader, &(struct source){ .path = config->path }, text);
	config->ends_in_section = reader.section;
}

/* Load config.txt from @path or its usual place. Returns NULL, or why it cannot be read. */
const char *config_try(struct config *config, const char *path)
{
	struct stat status;
	size_t size = 0;
	char *text;

	if (!path && access(NEW_PLACE, F_OK) && access(OLD_PLACE, F_OK))
		return "there is no " NEW_PLACE " or " OLD_PLACE "; is the boot partition mounted?";
	if (!path)
		path = access(NEW_PLACE, F_OK) ? OLD_PLACE : NEW_PLACE;

	config->path = realpath(path, NULL);
	text = config->path && !stat(config->path, &status) ? file_read(config->path, &size) : NULL;
	if (!text)
		return format("%s: %m", path);
	if (size == MAX_FILE || strlen(text) != size)
		return format("%s is not a plain text file (UTF-16?); it is left as it is", path);

	config->folder = dirname(allocated(strdup(config->path)));
	config->mode = status.st_mode;
	config->bom = starts(text, BOM) ? BOM : "";
	config_parse(config, text + strlen(config->bom));

	return NULL;
}

void config_load(struct config *config, const char *path)
{
	const char *wrong = config_try(config, path);

	if (wrong)
		errx(FAILED, "%s", wrong);
}

/*
 * Returns the first line that has text after a carriage return, or NULL. Old Macs end their lines
 * with a carriage return alone.
 */
const struct line *config_bare_cr(const struct config *config)
{
	const struct line *line;

	for_each_line(line, config) {
		const char *rest = line->raw + strcspn(line->raw, "\r");

		if (rest[strspn(rest, BLANKS)])
			return line;
	}

	return NULL;
}

/*
 * Tell whether the file is only a note that config.txt has moved. Raspberry Pi OS leaves such a
 * note in the old place, where the firmware never looks.
 */
bool config_is_note(const struct config *config)
{
	const struct line *line;

	for_each_line(line, config)
		if (*line->key && !line->included && strstr(line->raw, "has moved to"))
			return true;

	return false;
}

/* Returns the last line that sets @key on this Pi, or NULL. */
const struct line *config_setting(const struct config *config, const char *key)
{
	const struct line *line, *last = NULL;

	for_each_line(line, config)
		if (line->applies && !strcmp(line->key, key))
			last = line;

	return last;
}

const char *config_os_prefix(const struct config *config)
{
	const struct line *prefix = config_setting(config, "os_prefix");
	const struct line *upstream = config_setting(config, "upstream_kernel");

	if (prefix)
		return prefix->value;

	return upstream && atoi(upstream->value) ? "upstream/" : "";
}

/*
 * Returns the prefix that the firmware puts before an overlay's name. It starts with @os_prefix (or
 * config.txt's, if that is NULL) only if there is a README under the combined prefix.
 */
const char *config_overlay_prefix(const struct config *config, const char *os_prefix)
{
	const struct line *setting = config_setting(config, "overlay_prefix");
	const char *prefix = setting ? setting->value : OVERLAYS;
	const char *both = format("%s%s", os_prefix ?: config_os_prefix(config), prefix);

	return access(format("%s/%sREADME", config->folder, both), F_OK) ? prefix : both;
}

/*
 * Returns the name of the overlay that @line loads, "" if the line only ends the previous overlay,
 * or NULL if it is not a dtoverlay line.
 */
const char *line_overlay(const struct line *line)
{
	if (strcmp(line->key, "dtoverlay"))
		return NULL;

	return format("%.*s", (int)strcspn(line->value, ",:"), line->value);
}

/* Returns the parameters of a dtoverlay or dtparam line, joined by commas; "" if there are none. */
const char *line_params(const struct line *line)
{
	const char *overlay = line_overlay(line), *rest;

	if (!overlay)
		return strcmp(line->key, "dtparam") ? "" : line->value;

	rest = line->value + strlen(overlay);
	return rest + !!*rest;
}
