// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels' entries in config.txt. The file is edited so that taking our entries out restores
 * every byte. Users' files already have these marks, so their meaning must never change:
 *
 *   BEGIN, END   enclose the lines that we added
 *   DISPLACED    comments out a line of the user's that our entry replaces
 *   KEPT         quotes the next line, which we added to keep a displaced line's other settings
 */
#include <stdlib.h>

#include "boot/entry.h"
#include "boot/params.h"

#define BEGIN		"# ks0108fb begin"
#define ADDED_NEWLINE	" (after a line with no end)"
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

static void add_line(struct entry *entry, struct line *line, bool after_overlay)
{
	entry->shields |= after_overlay && *pick(line, false);
	if (line != entry->line && !*pick(line, true))
		return;

	line->entry = entry;
	entry->params = format("%s%s", entry->params, pick(line, true));
	entry->conditional |= line->conditional;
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
	int overlays = 0;

	for_each_line(line, config) {
		const char *overlay = line_overlay(line);
		struct entry **entry = &open[line->never];

		if (!line->included && (starts(line->raw, BEGIN) || starts(line->raw, END)))
			marked = starts(line->raw, BEGIN);
		line->marked = marked;

		if (overlay) {
			overlays += !line->never;
			*entry = NULL;
		}
		if (overlay && (!strcmp(overlay, OVERLAY) || !strcmp(overlay, BACKPACK_OVERLAY))) {
			*entry = allocated(malloc(sizeof(**entry)));
			**entry = (struct entry){
				.line = line,
				.params = strcmp(overlay, OVERLAY) ? "," BACKPACK : "",
			};
			if (!line->never) {
				*tail = *entry;
				tail = &(*entry)->next;
			}
		}
		if (*entry)
			add_line(*entry, line, overlays > 1);
	}

	return list;
}

/*
 * Tell whether displacing @line switched something off that nothing replaces: parameters of the
 * board that have no KEPT line, or a panel with a name of its own that has no entry.
 */
static bool has_lost_work(const struct config *config, const struct line *line, bool kept,
			  const struct entry *entries)
{
	struct config alone = *config;
	const struct entry *entry;
	const char *node;

	config_parse(&alone, line->raw + strlen(DISPLACED));
	if (!alone.lines)
		return false;
	if (!kept && *pick(alone.lines, false))
		return true;

	node = params_node(pick(alone.lines, true));
	for_each_entry(entry, entries)
		if (!strcmp(params_node(entry->params), node))
			return false;

	return strcmp(node, OVERLAY);
}

/*
 * Users' files may have lines that were displaced whole, as release 1.0.0 did it, although they had
 * other settings or another panel on them. Warn of each such line.
 */
void entries_warn_of_losses(const struct config *config, const struct entry *entries)
{
	const struct line *line;
	int kept_at = -1;

	for_each_line(line, config) {
		if (starts(line->raw, KEPT))
			kept_at = line->number;
		if (!line->included && !line->never && starts(line->raw, DISPLACED) &&
		    has_lost_work(config, line, kept_at == line->number - 2, entries))
			warnx("warning: line %d of %s has other settings or another panel on it, and an earlier 'enable' switched it off.\n  To get them back, run 'disable', and then 'enable' with your parameters.",
			      line->number, line->path);
	}
}

static const char *newline_of(const struct config *config)
{
	return strstr(config->text, "\r\n") ? "\r\n" : "\n";
}

/* Write what is left of a line between our marks, once the panel's parameters are taken out. */
static void put_rest(FILE *out, const struct line *line, const char *newline)
{
	if (*pick(line, false))
		fprintf(out, "dtparam=%s%s", pick(line, false) + 1, newline);
}

static void put_kept(FILE *out, const char *text, const char *newline)
{
	fprintf(out, KEPT "%s%s%s%s", text, newline, text, newline);
}

static void displace(FILE *out, const struct line *line, const char *newline)
{
	/* The displaced line ended the overlay before it. An empty dtoverlay= does the same. */
	if (line == line->entry->line && line->entry->shields)
		put_kept(out, "dtoverlay=", newline);
	if (*pick(line, false))
		put_kept(out, format("dtparam=%s", pick(line, false) + 1), newline);
	fprintf(out, DISPLACED "%s", line->raw);
}

static void append(FILE *out, const struct config *config, const char *params)
{
	const char *text = config->text, *newline = newline_of(config);
	bool open_end = *text && text[strlen(text) - 1] != '\n';

	fprintf(out, "%s" BEGIN "%s%s", open_end ? newline : "", open_end ? ADDED_NEWLINE : "",
		newline);
	if (config->ends_in_section)
		fprintf(out, "[all]%s", newline);
	params_print_entry(out, params, newline);
	fprintf(out, END "%s", newline);
}

/* Returns config.txt's text with an entry for @params, which replaces @old if that is given. */
char *entry_put(const struct config *config, const struct entry *old, const char *params)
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
			displace(out, line, newline);
		} else {
			if (line == old->line)
				params_print_entry(out, params, newline);
			put_rest(out, line, newline);
		}
	}
	if (!old || !old->line->marked)
		append(out, config, params);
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
			added = line->raw[strlen(BEGIN ADDED_NEWLINE)] == '\r' ? 2 : 1;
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
