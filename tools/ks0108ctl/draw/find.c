// SPDX-License-Identifier: GPL-2.0-only
/* From what a user calls a font to that font. */
#include <glob.h>
#include <unistd.h>

#include "draw/face.h"

#define CONSOLE_FONTS	"/usr/share/consolefonts"
#define OTHER_FONTS	"/usr/share/fonts"

/* A path stays as it is, and so does a name that the system's folders do not have. */
const char *face_find(const char *name)
{
	const char *pattern = format("{" CONSOLE_FONTS "/%s{,.psf,.psfu}," OTHER_FONTS
				     "/{,*/,*/*/}%s{,.otb,.pcf,.bdf,.ttf,.ttc,.otf}}{,.gz}",
				     name, name);
	glob_t found;

	if (strchr(name, '/') || !access(name, F_OK) || glob(pattern, GLOB_BRACE | GLOB_MARK, NULL,
							     &found))
		return name;

	for (char **path = found.gl_pathv; *path; path++)
		if ((*path)[strlen(*path) - 1] != '/')
			return *path;

	return name;
}

/* For lines that are to be enlarged @scale times, and may then be @room dots high. */
struct face *face_open(const char *name, int scale, int room)
{
	const char *path = face_find(name);
	struct face *face;

	if (access(path, R_OK))
		err(FAILED, "font %s, here or in " CONSOLE_FONTS " or " OTHER_FONTS, name);

	face = face_from_psf(path) ?: face_from_freetype(path, scale, room);
	if (!face)
		errx(FAILED, "%s is not a console font (PSF), nor a BDF, PCF, OTB or TrueType font",
		     name);

	return face;
}
