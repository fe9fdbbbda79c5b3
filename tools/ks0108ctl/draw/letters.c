// SPDX-License-Identifier: GPL-2.0-only
/* How characters are related. */
#include <unictype.h>
#include <uninorm.h>
#include <wchar.h>

#include "draw/letters.h"

#define BRAILLE_BLANK	0x2800

/* The first of each group stands in for the rest: it looks the same, or lacks only a stroke. */
static const wchar_t groups[] =
	L"|-\u00ad‐‑–—−|'‘’′|\"“”„″|,‚|<‹|>›|µμ|·∙\u0387|;\u037e|×✗|█▮|■⏹|▎▍|▊▉"
	L"|◆♦|▲△|▼▽|▶►▸|◀◄◂|─━═|│┃║|┌┏╔╭|┐┓╗╮|└┗╚╰"
	L"|┘┛╝╯|├┣╠|┤┫╣|┬┳╦|┴┻╩|┼╋╬|♥❤"
	L"|AАΑ|BВΒ|CС|DÐ|EЕΕ|HНΗĦ|IІΙ|JЈ|KКΚ|LŁĿ|MМΜ|NΝŊ№|OОΟØ|PРΡ"
	L"|SЅ|TТΤŦ|XХΧ|YΥ|ZΖ|aа|cс|dđ|eе|hħ|iіı|jј|lłŀ|nŋ|oоοø|pр"
	L"|sѕ|tŧ|vν|xх|yу|ÐĐ|ħћ|ΓГ|ΠП|ΦФ|κкĸ"
	L"|ÈЀ|ËЁ|ÍΊ|ÏЇΪ|ÓΌ|ÝΎ|èѐ|ëё|ïї|óό|ŸΫ|";

/* What to draw for a character that a font lacks, or 0. That may have a simpler one in turn. */
wchar_t letter_simpler(wchar_t character)
{
	ucs4_t parts[UC_DECOMPOSITION_MAX_LENGTH];

	if (character < 0x80)
		return 0;
	if (letter_is_blank(character))
		return ' ';

	for (const wchar_t *at = groups; (at = wcschr(at + 1, character));) {
		const wchar_t *first = at;

		while (first[-1] != '|')
			first--;
		if (first != at)
			return *first;
	}

	/* Without its stroke, a sign such as "not equal" would say the opposite. */
	return uc_is_property_alphabetic(character) &&
	       uc_canonical_decomposition(character, parts) > 0 ? parts[0] : 0;
}

/* The one character that these two make, or 0. */
wchar_t letter_composed(wchar_t letter, wchar_t mark)
{
	return uc_composition(letter, mark);
}

bool letter_is_accent(wchar_t character)
{
	return character >= 0x300 && character < 0x370;
}

bool letter_is_blank(wchar_t character)
{
	return uc_is_property_white_space(character) || character == BRAILLE_BLANK;
}
