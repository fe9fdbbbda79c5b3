// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels' entries in config.txt. The file is edited so that taking our entries out restores
 * every byte. Users' files already have these marks, so their meaning must never change:
 *
 *   BEGIN, END   enclose the lines that we added
 *   FORMAT       ends a BEGIN line; without it, an entry reads the panel unless it has write_only
 *   DISPLACED    comments out a line of the user's that our entry replaces
 *   KEPT         quotes the next line, which we added to keep a displaced line's other settings
 */
#include <stdlib.h>

#include "boot/entry.h"

#define BEGIN		"# ks0108fb begin"
#define ADDED_NEWLINE	" (after a line with no end)"
#define FORMAT		", format 3"
#define END		"# ks0108fb end"
#define DISPLACED	"#ks0108fb# "
#define KEPT		"# ks0108fb keeps: "

/*
 * Returns a line's parameters, each after a comma: those of our overlay if @ours, and otherwise the
 * rest, which go to the board.
 */
static const char *pick(const struct line *line, bool ours)
{
	char *rest = allocated(strdup(line_params(line)));
	const char *param, *picked = "";

	while ((param = strsep(&rest, ",")))
		if (*param && params_is_known(param) == ours)
			picked = format("%s,%s", picked, param);

	return picked;
}

static void add_line(struct entry *entry, struct line *line)
{
	if (line != entry->line && !*pick(line, true))
		return;

	line->entry = entry;
	entry->params = params_parse(format("%s%s", entry->params->text, pick(line, true)),
				     entry->params->backpack);
	if (line->section != entry->line->section)
		entry->stray = line;
	if (line->included)
		entry->included = line;
}

/* Returns the entries that are not under [none]. Call this before the other functions here. */
struct entry *entries_find(struct config *config)
{
	/*
	 * @open has the entry that a dtparam line would continue: [0] normally, [1] under [none].
	 */
	struct entry *list = NULL, **tail = &list, *open[2] = { };
	bool marked = false;
	struct line *line;

	for_each_line(line, config) {
		const char *overlay = line_overlay(line);
		struct entry **entry = &open[line->never];

		if (!line->included && (starts(line->raw, BEGIN) || starts(line->raw, END)))
			marked = starts(line->raw, BEGIN);
		line->marked = marked;

		if (overlay)
			*entry = NULL;
		if (overlay && (!strcmp(overlay, OVERLAY) || !strcmp(overlay, BACKPACK_OVERLAY))) {
			*entry = allocated(malloc(sizeof(**entry)));
			**entry = (struct entry){
				.line = line,
				.params = params_parse("", strcmp(overlay, OVERLAY)),
			};
			if (!line->never) {
				*tail = *entry;
				tail = &(*entry)->next;
			}
		}
		if (*entry)
			add_line(*entry, line);
	}

	return list;
}

static const char *newline_of(const struct config *config)
{
	return strstr(config->text, "\r\n") ? "\r\n" : "\n";
}

static void put_with(FILE *out, const char *raw, size_t at, const char *inserted)
{
	fprintf(out, "%.*s%s%s", (int)at, raw, inserted, raw + at);
}

/* Tell whether @line starts an entry that would read only because that was once the default. */
static bool reads_unasked(const struct line *line)
{
	const struct params *params = line->entry ? line->entry->params : NULL;

	return params && line == line->entry->line && !params->backpack &&
	       params_without(params, P_LEVEL_SHIFTER, P_WRITE_ONLY) == params;
}

/*
 * Returns config.txt's text with our entries in the current format, and sets @word_added if one of
 * them needed level_shifter to go on reading. Those that did not get the new mark too, or an entry
 * from which the user later takes write_only out would be made to read.
 */
char *entries_migrate(const struct config *config, bool *word_added)
{
	const char *word = params_table[P_LEVEL_SHIFTER].name;
	const struct line *line;
	bool old = false;
	size_t size;
	char *text;
	FILE *out = allocated(open_memstream(&text, &size));

	for_each_line(line, config) {
		const char *raw = line->raw;
		size_t length = strcspn(raw, "\r\n");

		if (line->included)
			continue;
		if (starts(raw, BEGIN))
			old = !strstr(raw, FORMAT);

		if (old && starts(raw, BEGIN)) {
			put_with(out, raw, length, FORMAT);
		} else if (old && line->marked && reads_unasked(line)) {
			put_with(out, raw, strstr(raw, line->value) - raw + strlen(line->value),
				 length + 1 + strlen(word) <= MAX_LINE ? format(",%s", word) :
				 format("%sdtparam=%s", newline_of(config), word));
			*word_added = true;
		} else {
			fputs(raw, out);
		}
	}
	fclose(out);

	return text;
}

/* Write what is left of a line between our marks, once the panel's parameters are taken out. */
static void put_rest(FILE *out, const struct line *line, const char *newline)
{
	if (*pick(line, false))
		fprintf(out, "dtparam=%s%s", pick(line, false) + 1, newline);
}

static void displace(FILE *out, const struct line *line, const char *newline)
{
	/* The board's parameters go in twice: quoted, so that an edit shows, and then in force. */
	if (*pick(line, false)) {
		fputs(KEPT, out);
		put_rest(out, line, newline);
		put_rest(out, line, newline);
	}
	fprintf(out, DISPLACED "%s", line->raw);
}

/* Write an entry with its marks, at the file's end if @last, and else in the section in force. */
static void put_marked(FILE *out, const struct config *config, const struct params *params,
		       bool last)
{
	const char *text = config->text, *newline = newline_of(config);
	bool open_end = last && *text && text[strlen(text) - 1] != '\n';

	fprintf(out, "%s" BEGIN "%s" FORMAT "%s", open_end ? newline : "",
		open_end ? ADDED_NEWLINE : "", newline);
	if (last && config->ends_in_section)
		fprintf(out, "[all]%s", newline);
	params_print_entry(out, params, newline);
	fprintf(out, END "%s", newline);
}

/*
 * Returns config.txt's text with an entry for @params. If it replaces @old it takes its very place,
 * so that it applies to the same Pis, and the dtparam lines below still follow the same overlay.
 */
char *entry_put(const struct config *config, const struct entry *old, const struct params *params)
{
	const char *newline = newline_of(config);
	const struct line *line;
	size_t size;
	char *text;
	FILE *out = allocated(open_memstream(&text, &size));

	for_each_line(line, config) {
		if (line->included)
			continue;

		if (!old || line->entry != old) {
			fputs(line->raw, out);
		} else if (!line->marked) {
			if (line == old->line)
				put_marked(out, config, params, false);
			displace(out, line, newline);
		} else {
			if (line == old->line)
				params_print_entry(out, params, newline);
			put_rest(out, line, newline);
		}
	}
	if (!old)
		put_marked(out, config, params, true);
	fclose(out);

	return text;
}

/*
 * Restore the displaced line that follows the KEPT marks at @line. Returns the last line that was
 * consumed. A kept line that the user has edited since is preserved, and goes after the restored
 * line so that its settings still win.
 */
static const struct line *restore(FILE *out, const struct line *line, const char *newline)
{
	const struct line *last = line;
	const char *edited = "", *kept = "";

	for (; line && starts(line->raw, KEPT); line = last->next) {
		const struct line *next = line->next;

		last = line;
		if (!next || next->included || starts(next->raw, KEPT) ||
		    starts(next->raw, DISPLACED))
			continue;
		if (strcmp(next->raw, line->raw + strlen(KEPT)))
			edited = format("%s%s", edited, next->raw);
		kept = format("%s%s", kept, next->raw);
		last = next;
	}

	/* If the user has deleted the displaced line, the kept lines must stay in its place. */
	if (!line || !starts(line->raw, DISPLACED)) {
		fputs(kept, out);
		return last;
	}

	fputs(line->raw + strlen(DISPLACED), out);
	if (*edited && !strchr(line->raw, '\n'))
		fputs(newline, out);
	fputs(edited, out);

	return line;
}

/*
 * Returns config.txt's text as it was before "enable". Lines that the user has put between our
 * marks stay.
 */
char *entries_remove(const struct config *config)
{
	const char *newline = newline_of(config), *section = "";
	size_t size, cut = 0, added = 0;
	const struct line *line;
	char *text;
	FILE *out = allocated(open_memstream(&text, &size));

	for_each_line(line, config) {
		bool ours = line->marked && line->entry;

		if (line->included || starts(line->raw, END) || (ours && !*pick(line, false)))
			continue;

		if (starts(line->raw, BEGIN ADDED_NEWLINE)) {
			/* The line end that we added is the same as this line's: CRLF or LF. */
			added = strchr(line->raw, '\r') ? 2 : 1;
			cut = ftell(out);
		}
		if (starts(line->raw, BEGIN))
			continue;
		if (line->marked && !*section && starts(line->raw, "[all]")) {
			section = line->raw;
			continue;
		}

		/* Keep our [all] if lines follow it, or they would join the section before. */
		fputs(section, out);
		section = "";
		if (ours)
			put_rest(out, line, newline);
		else if (starts(line->raw, KEPT) || starts(line->raw, DISPLACED))
			line = restore(out, line, newline);
		else
			fputs(line->raw, out);
	}
	fclose(out);

	if (size == cut && size >= added)
		text[size - added] = '\0';

	return text;
}
