// SPDX-License-Identifier: GPL-2.0-only
/* Plain text out of any bytes. Other programs' output is full of a terminal's escape sequences. */
#include "draw/plain.h"

#define ESC	0x1b
#define BEL	0x07

/* Accents that are sent apart, and marks such as the BOM that have no width. */
static bool is_invisible(long character)
{
	return character < ' ' || (character >= 0x7f && character < 0xa0) ||
	       (character >= 0x300 && character < 0x370) ||
	       (character >= 0x200b && character <= 0x200f) ||
	       (character >= 0xfe00 && character <= 0xfe0f) || character == 0xfeff;
}

/* Returns true if the character is to be shown. A sequence never reaches beyond its line. */
static bool passes(struct plain *plain, long character)
{
	bool in_text = plain->state == TEXT;

	if (character == '\n' || character == '\f') {
		plain->state = TEXT;
		return true;
	}

	if (character == ESC)
		plain->state = ESCAPE;
	else if (plain->state == STRING)
		plain->state = character == BEL ? TEXT : STRING;
	else if (plain->state == CONTROL)
		plain->state = character < '@' ? CONTROL : TEXT;
	else if (plain->state == ESCAPE && character == '[')
		plain->state = CONTROL;
	else if (plain->state == ESCAPE && character >= '0')
		plain->state = character < 0x80 && strchr("]PX^_", character) ? STRING : TEXT;

	return in_text && (character == '\t' || !is_invisible(character));
}

/* Takes a byte or EOF, and returns how many characters that has yielded: up to PLAIN_MOST. */
int plain_take(struct plain *plain, int byte, wchar_t *characters)
{
	int count = 0;
	long character;

	if (utf8_is_cut_short(&plain->utf8, byte) && passes(plain, UTF8_INVALID))
		characters[count++] = UTF8_INVALID;

	character = byte == EOF ? UTF8_MORE : utf8_take(&plain->utf8, byte);
	if (character != UTF8_MORE && passes(plain, character))
		characters[count++] = character;

	return count;
}
