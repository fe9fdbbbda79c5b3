// SPDX-License-Identifier: GPL-2.0-only
/* A picture, fitted to the screen and brought to black and white. */
#include <fcntl.h>
#include <string.h>

#include "console/report.h"
#include "draw/fb.h"
#include "draw/picture.h"

static PixelPacket *row_of(Image *image, unsigned long y)
{
	return allocated(GetImagePixels(image, 0, y, image->columns, 1));
}

/*
 * What goes behind the transparent parts: the opposite of what most of the rest
 * is. If there is no rest, as in a BMP whose fourth bytes are just padding, -1.
 */
static int choose_background(Image *image)
{
	double light = 0, dark = 0;

	for (unsigned long y = 0; y < image->rows; y++) {
		const PixelPacket *pixel = row_of(image, y), *end = pixel + image->columns;

		for (; pixel < end; pixel++) {
			if (PixelIntensity(pixel) > MaxRGB / 2)
				light += MaxRGB - pixel->opacity;
			else
				dark += MaxRGB - pixel->opacity;
		}
	}

	if (!light && !dark)
		return strcmp(image->magick, "BMP") ? 0 : -1;

	return dark > light ? (int)MaxRGB : 0;
}

static void flatten(Image *image)
{
	int behind = choose_background(image);

	image->storage_class = DirectClass;
	for (unsigned long y = 0; y < image->rows; y++) {
		PixelPacket *pixel = row_of(image, y), *end = pixel + image->columns;

		for (; pixel < end; pixel++) {
			double clear = behind < 0 ? 0 : pixel->opacity / MaxRGBDouble;
			Quantum grey = PixelIntensity(pixel) * (1 - clear) + behind * clear + 0.5;

			*pixel = (PixelPacket){ .red = grey, .green = grey, .blue = grey };
		}
		SyncImagePixels(image);
	}
	image->matte = MagickFalse;
}

/* Upright, and as large as fits without a change of shape. */
static Image *fit(Image *image, int width, int height)
{
	bool sideways = image->orientation >= LeftTopOrientation;
	double across = (double)(sideways ? height : width) / image->columns;
	double down = (double)(sideways ? width : height) / image->rows;
	double scale = across < down ? across : down;
	unsigned long columns = image->columns * scale + 0.5, rows = image->rows * scale + 0.5;
	ExceptionInfo problem;
	Image *scaled;

	GetExceptionInfo(&problem);
	scaled = allocated(ScaleImage(image, columns ?: 1, rows ?: 1, &problem));

	return allocated(AutoOrientImage(scaled, image->orientation, &problem));
}

/* Floyd-Steinberg. Pure black and white take no error, so line art stays clean. */
static void render(Image *image, struct screen *screen, const struct options *options)
{
	int left = (screen->width - image->columns) / 2, top = (screen->height - image->rows) / 2;
	int errors[2][MAX_CHIPS * CHIP_DOTS + 2] = { };

	memset(screen->pixels, options->invert ? WHITE : 0, sizeof(screen->pixels));
	for (unsigned long y = 0; y < image->rows; y++) {
		int *here = errors[y % 2] + 1, *below = errors[!(y % 2)] + 1;
		uint8_t *out = screen->pixels + (top + y) * screen->width + left;
		const PixelPacket *row = row_of(image, y);

		memset(below - 1, 0, sizeof(errors[0]));
		for (long x = 0; x < (long)image->columns; x++) {
			int shade = (PixelIntensity(&row[x]) * 2UL * WHITE / MaxRGB + 1) / 2, error;

			if (shade && shade != WHITE && !options->threshold)
				shade += here[x] / 16;
			error = shade > WHITE / 2 ? shade - WHITE : shade;
			here[x + 1] += 7 * error;
			below[x - 1] += 3 * error;
			below[x] += 5 * error;
			below[x + 1] += error;
			out[x] = (shade > WHITE / 2) != options->invert ? WHITE : 0;
		}
	}
}

int command_show(const struct options *options)
{
	struct screen screen;
	struct fb fb;
	Image *image;

	fb_open(&fb, options->device, O_RDWR);
	screen.width = fb.var.xres;
	screen.height = fb.var.yres;

	image = picture_load(options->argument, 2 * MAX_CHIPS * CHIP_DOTS);
	if (image->colorspace == CMYKColorspace)
		TransformColorspace(image, RGBColorspace);
	if (image->matte)
		flatten(image);
	render(fit(image, screen.width, screen.height), &screen, options);
	/* This also removes the temporary files of a picture too large for memory. */
	DestroyMagick();

	fb_write(&fb, &screen);
	console_warn_if_drawing(&fb);

	return OK;
}
