// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding an array and its numbers in C source. Arduino's libraries declare arrays in many ways,
 * often through macros, so a declaration is only searched for a name.
 */
#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/array.h"

#define BLANKS		" \t\r\n"
#define GAP		"," BLANKS
/* A message names only this many of a file's arrays. */
#define MOST_NAMES	12

static void blank_comments(char *text)
{
	while ((text = strchr(text, '/'))) {
		const char *end = text[1] == '*' ? strstr(text + 2, "*/") : NULL;
		size_t length = text[1] == '/' ? strcspn(text, "\r\n") : 1;

		if (end)
			length = end + 2 - text;
		text = (char *)memset(text, ' ', length) + length;
	}
}

/*
 * Blank the preprocessor's lines in the array whose numbers begin @at. Conditions are not worked
 * out: of each "#if" the first branch is kept whose condition is not 0. Returns the end.
 */
static char *blank_directives(char *at)
{
	/* The depth of nested conditions, and that of the branch that is being left out, or 0. */
	int depth = 0, skipped = 0;
	bool taken = true;

	for (size_t length; *at && (*at != '}' || skipped); at += length) {
		const char *word = at + 1 + (*at == '#' ? strspn(at + 1, " \t") : 0);

		length = *at == '#' ? strcspn(at, "\r\n") : 1;
		if (*at == '#' && starts(word, "if")) {
			depth++;
			if (!skipped && starts(word, "if 0")) {
				skipped = depth;
				taken = false;
			}
		} else if (*at == '#' && starts(word, "el")) {
			if (skipped == depth && !taken && !starts(word, "elif 0"))
				skipped = 0;
			else
				skipped = skipped ?: depth;
			taken |= !skipped;
		} else if (*at == '#' && starts(word, "endif") && depth && skipped == depth--) {
			skipped = 0;
			taken = true;
		}
		if (*at == '#' || skipped)
			memset(at, ' ', length);
	}

	return at;
}

static bool is_in_name(char character)
{
	return isalnum((unsigned char)character) || character == '_';
}

/*
 * Returns the name of the array that is declared from @start to the @brace, or NULL if that is no
 * array. The name stands before "[", or else last, perhaps in the brackets of a macro.
 */
static const char *name_before(const char *start, const char *brace)
{
	char *text = format("%.*s", (int)(brace - start), start), *end, *first;

	for (char *at = text; (at = strchr(at, '#'));)
		memset(at, ' ', strcspn(at, "\r\n"));
	text = strrchr(text, ';') ?: text;
	for (end = text + strlen(text); end > text && strchr(BLANKS, end[-1]);)
		end--;

	/* C++ needs no "=", but a function's body follows a ")". */
	if (end == text || (end[-1] != '=' && (end[-1] == ')' || !strchr(text, '['))))
		return NULL;

	end = strchr(text, '[') ?: strrchr(text, ')') ?: end;
	while (end > text && !is_in_name(end[-1]))
		end--;
	for (first = end; first > text && is_in_name(first[-1]);)
		first--;
	*end = '\0';

	return first;
}

static unsigned long next_number(const struct input *input, const struct array *array, char **at)
{
	char *word = *at + strspn(*at, GAP), *start = word;
	unsigned long number;
	int base = 0;

	if (*start == 'B' || !strncasecmp(start, "0b", 2)) {
		start += *start == 'B' ? 1 : 2;
		base = 2;
	}

	number = strtoul(start, at, base);
	if (!isdigit((unsigned char)*start) || number >> array->bits)
		input_broken(input, format("'%.*s' is not a number of %d bits%s",
					   (int)MIN(strcspn(word, GAP "}"), 20), word, array->bits,
					   array->others));

	return number;
}

static void read_numbers(const struct input *input, struct array *array, char *at)
{
	const char *next = at;

	for (; next += strspn(next, GAP), *next && *next != '}'; next += strcspn(next, GAP "}"))
		array->count++;

	array->numbers = input_alloc(input, array->count + 1, sizeof(*array->numbers));
	for (size_t i = 0; i < array->count; i++)
		array->numbers[i] = next_number(input, array, &at);
}

/* Read the array of this @name, or the file's first if @name is NULL. */
void array_read(const struct input *input, const char *name, struct array *array)
{
	const char *names = "";
	char *code, *brace;
	int arrays = 0;
	size_t size;

	*array = (struct array){ .text = input_slurp(input, &size) };
	code = memcpy(input_alloc(input, size + 1, 1), array->text, size);
	blank_comments(code);
	array->code = memcpy(input_alloc(input, size + 1, 1), code, size);

	for (char *at = code; (brace = strchr(at, '{'));) {
		const char *found = name_before(at, brace);

		if (found && !array->name && (!name || !strcmp(found, name))) {
			array->name = found;
			array->from = at - code;
			array->to = brace - code;
		}
		if (found && arrays++ < MOST_NAMES)
			names = listed(names, found);
		at = found ? blank_directives(brace + 1) : brace + 1;
	}

	if (!arrays && strcasestr(code, "_width "))
		input_broken(input, "it has no array");
	if (!arrays)
		input_unknown(input->name);
	if (!array->name)
		errx(BAD_USAGE, "%s has no array '%s', but %s", input->name, name, names);

	array->others = arrays > 1 && !name ? format("\nChoose an array with --name: %s", names) :
					      "";
	/* The first version of XBM has 16-bit numbers, which it declares as short. */
	array->bits = memmem(code + array->from, array->to - array->from, " short ",
			     strlen(" short ")) ? 16 : 8;
	read_numbers(input, array, code + array->to + 1);
}
