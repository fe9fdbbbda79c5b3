// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the letters of the system's language. The language is read from the system's files,
 * because a program that udev starts has no locale in its environment.
 */
#include "console/charset.h"

static const struct alphabet {
	const char *codesets;	/* console-setup's names for the alphabet */
	const char *languages;	/* the locales' codes for its languages */
	const wchar_t *letters;
} alphabets[] = {
	{ " Lat2 ", " bs cs csb dsb hr hsb hu pl ro sk sl szl ",
	  L"ÁáÂâÄäÉéÍíÎîÓóÔôÖöÚúÜüÝýĂăĄąĆćČčĎďĐđĘęĚěĹĺĽľŁłŃń"
	  L"ŇňŐőŔŕŘřŚśŞşȘșŠšŢţȚțŤťŮůŰűŹźŻżŽž" },
	{ " Lat38 ", " cy eo mt ",
	  L"ĈĉĊċĜĝĠġĤĥĦħĴĵŜŝŬŭŴŵŶŷŸŻż" },
	{ " Lat7 ", " et lt lv mi se ",
	  L"ÄäÕõÖöÜüĀāĄąČčĐđĒēĖėĘęĢģĪī"
	  L"ĮįĶķĻļŅņŊŋŌōŠšŦŧŪūŲųŽž" },
	{ " CyrKoi CyrSlav CyrAsia ", " be bg kk ky mk mn ru sr tg tt uk ",
	  L"АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЄЇҐЎЂЃЉЊЋЌЏ"
	  L"абвгдеёжзийклмнопрстуфхцчшщъыьэюяєїґўђѓљњћќџ"
	  L"ČčĆćĐđŠšŽž" },
	{ " Greek ", " el ",
	  L"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏΪΫ"
	  L"αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ" },
};

static const struct source {
	const char *path, *name;
} sources[] = {
	{ "/etc/default/console-setup", "CODESET" },
	{ "/etc/default/locale", "LC_ALL" },
	{ "/etc/default/locale", "LC_CTYPE" },
	{ "/etc/default/locale", "LANG" },
	{ "/etc/locale.conf", "LANG" },
};

/* Returns the language's letters, or "" for western Europe, whose letters are added anyway. */
const wchar_t *language_letters(void)
{
	for (const struct source *source = sources; source < sources + ARRAY_SIZE(sources);
	     source++) {
		const char *value = file_setting(source->path, source->name) ?: "";
		const char *word = format(" %.*s ", (int)strcspn(value, "_.@"), value);

		for (size_t i = 0; i < ARRAY_SIZE(alphabets); i++)
			if (strstr(alphabets[i].codesets, word) ||
			    strstr(alphabets[i].languages, word))
				return alphabets[i].letters;
	}

	return L"";
}
