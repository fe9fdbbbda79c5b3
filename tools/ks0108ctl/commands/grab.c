// SPDX-License-Identifier: GPL-2.0-only
/* The screen, into a file. */
#include <fcntl.h>
#include <string.h>

#include "draw/fb.h"
#include "picture/magick.h"

static const char *kind_for(const char *path)
{
	const char *ending = strrchr(path, '.') ?: "";

	if (!strcasecmp(ending, ".png"))
		return "PNG";
	if (!strcasecmp(ending, ".pbm") || !strcmp(path, "-"))
		return "PBM";

	errx(BAD_USAGE, "%s: the name must end in .png or .pbm", path);
}

static void *encode(struct screen *screen, const char *kind, size_t *size)
{
	ExceptionInfo problem;
	Image *image;
	void *data;

	/* PNG keeps the greys of a deeper mode. */
	for (int i = 0; !strcmp(kind, "PBM") && i < screen->width * screen->height; i++)
		screen->pixels[i] = screen->pixels[i] > WHITE / 2 ? WHITE : 0;

	InitializeMagick(NULL);
	GetExceptionInfo(&problem);
	image = allocated(ConstituteImage(screen->width, screen->height, "I", CharPixel,
					  screen->pixels, &problem));
	image->depth = 8;
	snprintf(image->magick, sizeof(image->magick), "%s", kind);
	data = ImageToBlob(CloneImageInfo(NULL), image, size, &problem);
	if (!data)
		errx(FAILED, "cannot make a %s file: %s", kind, problem.reason);

	return data;
}

int command_grab(const struct options *options)
{
	const char *path = options->argument, *kind = kind_for(path);
	struct screen screen;
	struct fb fb;
	size_t size;
	FILE *file;
	void *data;

	fb_open(&fb, options->device, O_RDONLY);
	fb_read(&fb, &screen);
	data = encode(&screen, kind, &size);

	file = strcmp(path, "-") ? fopen(path, "we") : stdout;
	if (!file || fwrite(data, 1, size, file) != size || (file != stdout && fclose(file)))
		err(FAILED, "%s", path);

	return OK;
}
