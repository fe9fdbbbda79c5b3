// SPDX-License-Identifier: GPL-2.0-only
/* The grab command, which saves the screen in a file. */
#include <fcntl.h>
#include <stdlib.h>

#include "draw/fb.h"
#include "picture/picture.h"

/* A PBM has only black and white, with 1 for black, and starts each row with a new byte. */
static void *encode_pbm(const struct screen *screen, size_t *size)
{
	const char *header = format("P4\n%d %d\n", screen->width, screen->height);
	size_t row = (screen->width + 7) / 8;
	char *data, *bits;

	*size = strlen(header) + row * screen->height;
	data = allocated(calloc(1, *size));
	bits = mempcpy(data, header, strlen(header));
	for (int y = 0; y < screen->height; y++)
		for (int x = 0; x < screen->width; x++)
			if (screen->pixels[y * screen->width + x] <= WHITE / 2)
				bits[y * row + x / 8] |= 0x80 >> x % 8;

	return data;
}

int command_grab(const struct options *options)
{
	const char *path = options->argument, *ending = strrchr(path, '.') ?: "";
	bool png = !strcasecmp(ending, ".png"), piped = !strcmp(path, "-");
	struct screen screen;
	struct fb fb;
	size_t size;
	FILE *file;
	void *data;

	if (!png && !piped && strcasecmp(ending, ".pbm"))
		errx(BAD_USAGE, "%s: the name must end in .png or .pbm", path);

	fb_open(&fb, options->device, O_RDONLY);
	if (!fb_read(&fb, &screen))
		errx(FAILED, "%s changed its mode or went away", fb.path);
	data = png ? encode_png(&screen, &size) : encode_pbm(&screen, &size);

	file = piped ? stdout : fopen(path, "we");
	if (!file || fwrite(data, 1, size, file) != size || (!piped && fclose(file)))
		err(FAILED, "%s", path);

	return OK;
}
