/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CTL_H
#define CTL_H

#include <err.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/types.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define BIT(n)			(1U << (n))
#define __printf(at, first)	__attribute__((__format__(printf, at, first)))
#define __always_unused		__attribute__((__unused__))
#define __noreturn		__attribute__((__noreturn__))
#define BOM			"\xef\xbb\xbf"

enum status {
	OK,
	FAILED,
	BAD_USAGE,
	NO_PANEL,
	PANEL_FAULT,
	BAD_PICTURE,
	LINE_TAKEN,
};

enum align { LEFT, CENTER, RIGHT };
enum valign { TOP, MIDDLE, BOTTOM };
enum overflow { WRAP, CUT, SCROLL };
enum ground { GROUND_UNSAID, GROUND_BLACK, GROUND_WHITE };
enum packing { PACKING_UNSAID, PACKING_XBM, PACKING_GFX, PACKING_PAGES };

/* A part of the panel in dots, as a program sees it: after any rotation. */
struct area {
	int width, height, left, top;
};

#define MAX_SCALE	16
#define SCALE_FIT	0

struct options {
	char **arguments;	/* the command's arguments, ending with NULL */
	const char *argument;	/* the first argument, or NULL */
	const char *device;
	const char *chip;
	const char *config;
	const char *font;
	const char *name;
	const char *range;
	const char *title;
	const char *size;	/* not parsed, as its form depends on the command */
	struct area area;	/* all zeros for the whole panel */
	enum align align;
	enum valign valign;
	enum overflow overflow;
	enum ground ground;
	enum packing packing;
	double brightness;	/* in per cent, or negative if not given */
	int depth;
	int scale;		/* up to MAX_SCALE, or SCALE_FIT */
	int selects;
	int speed;
	int timeout;		/* in seconds, or 0 */
	int vt;
	bool drm;
	bool dry_run;
	bool force;
	bool invert;
	bool keep;
	bool loop;
	bool play;
	bool threshold;
	bool write_only;
	bool yes;
};

#define MAX_CHIPS	4
#define CHIP_DOTS	64
#define MAX_PIXELS	(MAX_CHIPS * CHIP_DOTS * CHIP_DOTS)
#define WHITE		255
#define CHIPS_FOR(dots)	(((dots) + CHIP_DOTS - 1) / CHIP_DOTS)

/* The panel's size in dots, as the chips see it: before any rotation. */
struct glass {
	int width, height;
};

/* A screenful, a byte of brightness for each pixel, row by row. */
struct screen {
	int width, height;
	uint8_t pixels[MAX_PIXELS];
};

static inline bool starts(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* common.c */
int parse_number(const char *what, const char *text, int least, int most);
int parse_word(const char *what, const char *text, const char *const *words);
void *allocated(void *memory);
/* The string that format() returns is never freed, like most memory in this short-lived program. */
char *format(const char *pattern, ...) __printf(1, 2);
const char *listed(const char *so_far, const char *item);
bool matches(const char *pattern, const char *text, bool any_case);

#define NEVER		INT64_MAX

int64_t now_ms(void);

/* file.c */
#define MAX_FILE	(1024 * 1024)

char *file_read(const char *path, size_t *size);
uint32_t file_cell(const char *path, uint32_t absent);
bool file_set_number(const char *path, int number);
char *file_setting(const char *path, const char *name);
void file_replace(const char *path, const void *data, size_t size, mode_t mode);
size_t file_room(const char *path, size_t size);
void file_try(const char *path, size_t room);
const char *sudo_hint(void);
char *folder_make(void);
void folder_remove(const char *path);

int command_bar(const struct options *options);
int command_console(const struct options *options);
int command_disable(const struct options *options);
int command_display(const struct options *options);
int command_enable(const struct options *options);
int command_grab(const struct options *options);
int command_graph(const struct options *options);
int command_key(const struct options *options);
int command_menu(const struct options *options);
int command_overlays(const struct options *options);
int command_pattern(const struct options *options);
int command_probe(const struct options *options);
int command_run(const struct options *options);
int command_show(const struct options *options);
int command_status(const struct options *options);
int command_text(const struct options *options);
int command_wide(const struct options *options);

#endif
