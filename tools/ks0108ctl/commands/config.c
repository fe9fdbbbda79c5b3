// SPDX-License-Identifier: GPL-2.0-only
/*
 * The entry in config.txt. What is added stands between two marks, and what it
 * displaces is kept behind a third, so that taking it out restores every byte.
 */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "boot/params.h"

#define BEGIN		"# ks0108fb begin"
#define ADDED_NEWLINE	" (after a line with no end)"
#define END		"# ks0108fb end"
#define DISPLACED	"#ks0108fb# "
#define BACKUP		".ks0108fb-backup"

#define MAX_SIZE	(1024 * 1024)

struct config {
	char path[PATH_MAX];
	char backup[PATH_MAX + sizeof(BACKUP)];
	mode_t mode;
	char *text;		/* without the byte-order mark */
	const char *bom;
};

/* What a file says about the panel. */
struct survey {
	int entries;		/* the ones that the firmware may act on */
	bool conditional;	/* one of those is in a section such as [pi4] */
	bool ends_in_section;
	char *params;		/* of all entries, each after a comma */
};

static const char *next_line(const char *line)
{
	line += strcspn(line, "\n");
	return line + !!*line;
}

static const char *indented(const char *line)
{
	return line + strspn(line, " \t");
}

static bool is_entry(const char *line)
{
	return starts(indented(line), ENTRY) && strchr(",: \t\r\n", indented(line)[strlen(ENTRY)]);
}

/*
 * Call for each line in turn. If it is an entry, or a dtparam that continues
 * one, returns its parameters.
 */
static const char *entry_params(const char *line, bool *in_entry)
{
	line = indented(line);
	if (starts(line, "dtoverlay="))
		*in_entry = is_entry(line);
	if (is_entry(line))
		return line + strlen(ENTRY) + strspn(line + strlen(ENTRY), ",:");
	if (*in_entry && starts(line, "dtparam=") && params_find(line + strlen("dtparam=")))
		return line + strlen("dtparam=");

	return NULL;
}

static struct survey survey(const char *text)
{
	struct survey found = { .params = allocated(calloc(1, strlen(text) + 1)) };
	bool in_entry = false, never = false;

	for (const char *line = text; *line; line = next_line(line)) {
		const char *params = entry_params(line, &in_entry);

		if (*indented(line) == '[') {
			found.ends_in_section = !starts(indented(line), "[all]");
			never |= starts(indented(line), "[none]");
			never &= found.ends_in_section;
		}
		if (!params || never)
			continue;

		found.entries += is_entry(line);
		found.conditional |= found.ends_in_section;
		if (strcspn(params, " \t\r\n"))
			strncat(strcat(found.params, ","), params, strcspn(params, " \t\r\n"));
	}

	return found;
}

static void put_line(FILE *out, const char *line)
{
	fwrite(line, 1, next_line(line) - line, out);
}

/* The text as it was before "enable". Lines that the user put between the marks stay. */
static char *without_ours(const char *now)
{
	bool inside = false, in_entry = false;
	const char *section = NULL;
	size_t size, cut = 0, added = 0;
	char *text;
	FILE *out = allocated(open_memstream(&text, &size));

	for (const char *line = now; *line; line = next_line(line)) {
		bool of_entry = entry_params(line, &in_entry);

		if (starts(line, BEGIN) || starts(line, END)) {
			inside = starts(line, BEGIN);
			/* The end that was added is the same as this line's own. */
			if (starts(line, BEGIN ADDED_NEWLINE))
				added = line[strlen(BEGIN ADDED_NEWLINE)] == '\r' ? 2 : 1;
			cut = inside ? (size_t)ftell(out) : cut;
		} else if (inside && !section && starts(line, "[all]")) {
			section = line;
		} else if (!inside || !of_entry) {
			/* What follows our [all] must not fall into the section before it. */
			if (section)
				put_line(out, section);
			section = NULL;
			put_line(out, starts(line, DISPLACED) ? line + strlen(DISPLACED) : line);
		}
	}
	fclose(out);

	if (size == cut && size >= added)
		text[size - added] = '\0';

	return text;
}

static char *with_ours(const char *before, const char *params)
{
	const char *newline = strstr(before, "\r\n") ? "\r\n" : "\n";
	bool in_entry = false, open_end = *before && before[strlen(before) - 1] != '\n';
	size_t size;
	char *text;
	FILE *out = allocated(open_memstream(&text, &size));

	for (const char *line = before; *line; line = next_line(line)) {
		if (entry_params(line, &in_entry))
			fputs(DISPLACED, out);
		put_line(out, line);
	}

	fprintf(out, "%s" BEGIN "%s%s", open_end ? newline : "", open_end ? ADDED_NEWLINE : "",
		newline);
	if (survey(before).ends_in_section)
		fprintf(out, "[all]%s", newline);
	params_print_entry(out, params, newline);
	fprintf(out, END "%s", newline);
	fclose(out);

	return text;
}

/* NULL if there is no such file. */
static char *read_text(const char *path)
{
	FILE *file = fopen(path, "re");
	char *text;
	size_t size;

	if (!file && errno == ENOENT)
		return NULL;
	if (!file)
		err(FAILED, "%s", path);

	text = allocated(calloc(1, MAX_SIZE + 1));
	size = fread(text, 1, MAX_SIZE, file);
	if (ferror(file))
		err(FAILED, "%s", path);
	if (size == MAX_SIZE || strlen(text) != size)
		errx(FAILED, "%s is not a plain text file (UTF-16?); it is left as it is", path);
	fclose(file);

	return text;
}

static void load(struct config *config, const char *path)
{
	struct stat status;

	/* Where /boot/firmware is in use, /boot/config.txt only says so. */
	if (!path)
		path = access("/boot/firmware/config.txt", F_OK) ? "/boot/config.txt" :
								   "/boot/firmware/config.txt";
	if (!realpath(path, config->path) || stat(config->path, &status))
		err(FAILED, "%s", path);

	sprintf(config->backup, "%s" BACKUP, config->path);
	config->mode = status.st_mode;
	config->text = allocated(read_text(config->path));
	config->bom = starts(config->text, BOM) ? BOM : "";
	config->text += strlen(config->bom);
}

/* A power cut leaves the old file or the new one, never a part. */
static void replace(const struct config *config, const char *path, const char *text)
{
	char temporary[sizeof(config->backup) + 8];
	int fd, size = strlen(config->bom) + strlen(text);

	sprintf(temporary, "%s.XXXXXX", path);
	fd = mkstemp(temporary);
	if (fd < 0)
		err(FAILED, "cannot write beside %s%s", path, errno == EACCES ? " (use sudo)" : "");

	/* FAT has no modes, and may say so. */
	fchmod(fd, config->mode);
	if (dprintf(fd, "%s%s", config->bom, text) != size || fsync(fd) || close(fd) ||
	    rename(temporary, path)) {
		warn("%s is unchanged", config->path);
		unlink(temporary);
		exit(FAILED);
	}

	fd = open(dirname(temporary), O_RDONLY | O_CLOEXEC);
	fsync(fd);
	close(fd);
}

int command_enable(const struct options *options)
{
	char *params = params_check(options->argument ?: "");
	struct config config;
	struct survey found;

	load(&config, options->config);
	found = survey(config.text);

	/* Without parameters this is an upgrade, which keeps those that are there. */
	if (found.entries && (!*params || !strcmp(params, found.params))) {
		printf("%s already has " ENTRY "%s; it is unchanged.\n", config.path, found.params);
		if (found.conditional)
			puts("That line is in a [section], so it applies only to some Pis.");
		return OK;
	}
	if (found.entries > 1)
		errx(FAILED, "%s has %d " ENTRY " lines; edit the one that you mean", config.path,
		     found.entries);

	if (access(config.backup, F_OK))
		replace(&config, config.backup, config.text);
	replace(&config, config.path, with_ours(without_ours(config.text), params));

	printf("Put this into %s (the old file is %s):\n", config.path, config.backup);
	params_print_entry(stdout, params, "\n");
	if (found.entries)
		printf("It replaces " ENTRY "%s\n", found.params);
	puts("Reboot for it to take effect.");

	return OK;
}

int command_disable(const struct options *options)
{
	char *text, *backup;
	struct config config;

	load(&config, options->config);
	text = without_ours(config.text);
	if (strcmp(text, config.text)) {
		replace(&config, config.path, text);
		printf("Took the panel's entry out of %s.\n", config.path);
	} else {
		printf("%s has no entry of ks0108ctl's; it is unchanged.\n", config.path);
	}
	if (survey(text).entries)
		puts("It has a " ENTRY " line of your own, which stays.");

	backup = read_text(config.backup);
	if (backup && !strcmp(backup + (starts(backup, BOM) ? strlen(BOM) : 0), text))
		unlink(config.backup);
	else if (backup)
		printf("It was edited since the backup was made, so %s stays.\n", config.backup);

	return OK;
}
