// SPDX-License-Identifier: GPL-2.0-only
/*
 * The formats that GraphicsMagick reads for us, which it holds whole. It knows many
 * more, some of which run programs, so it gets only bytes whose format is settled.
 */
#include <stdlib.h>

#include "picture/magick.h"
#include "picture/scale.h"

/* The library's hook for a fatal error takes no argument. */
static const struct input *decoding;

static __noreturn void on_fatal_error(const ExceptionType severity, const char *reason,
				      const char *description __always_unused)
{
	if (severity == ResourceLimitFatalError)
		input_too_large(decoding);
	input_broken(decoding, reason);
}

/* It would spill a large picture into a temporary file, and die of SIGBUS if that is in RAM. */
static void start(void)
{
	InitializeMagickEx(NULL, MAGICK_OPT_NO_SIGNAL_HANDER, NULL);
	SetMagickResourceLimit(DiskResource, 0);
	SetMagickResourceLimit(MapResource, 0);
	SetMagickResourceLimit(ThreadsResource, 1);
}

static int valid_orientation(int number)
{
	return number >= UPRIGHT && number <= ORIENTATIONS ? number : UPRIGHT;
}

static int orientation_by_exif(const Image *image)
{
	const ImageAttribute *tag = GetImageAttribute(image, "EXIF:Orientation");

	return valid_orientation(tag ? atoi(tag->value) : 0);
}

/* Of EXIF data that begins with its byte order. */
int exif_orientation(const void *exif, size_t size)
{
	static const char header[] = "Exif\0";
	unsigned char *profile;
	Image *image;

	if (!size)
		return UPRIGHT;

	start();
	image = allocated(AllocateImage(NULL));
	profile = allocated(malloc(sizeof(header) + size));
	memcpy(mempcpy(profile, header, sizeof(header)), exif, size);
	SetImageProfile(image, "EXIF", profile, sizeof(header) + size);
	free(profile);

	return orientation_by_exif(image);
}

static int orientation_of(const Image *image)
{
	size_t size = 0;
	const unsigned char *exif = GetImageProfile(image, "EXIF", &size);

	if (image->orientation)
		return valid_orientation(image->orientation);

	/* A WebP's comes without the header that the library looks for. */
	return size && *exif != 'E' ? exif_orientation(exif, size) : orientation_by_exif(image);
}

/* Half a picture comes with only a warning. */
static void check_result(const struct input *input, const Image *image,
			 const ExceptionInfo *problem)
{
	if (problem->severity == ResourceLimitError || problem->severity == CacheError)
		input_too_large(input);
	if (!image || problem->severity >= ErrorException ||
	    problem->severity == CorruptImageWarning)
		input_broken(input, problem->reason ?: "it cannot be decoded");
}

static bool is_deep(const Image *image)
{
	return image->depth > 8;
}

static uint16_t level(const Image *image, Quantum quantum)
{
	return is_deep(image) ? ScaleQuantumToShort(quantum) : ScaleQuantumToChar(quantum);
}

static void magick_row(const struct input *input, Image *image, unsigned long y, struct pixel *row)
{
	const PixelPacket *pixel = GetImagePixels(image, 0, y, image->columns, 1);

	if (!pixel)
		input_too_large(input);

	for (unsigned long x = 0; x < image->columns; x++, pixel++) {
		row[x].shade = luminance(level(image, pixel->red), level(image, pixel->green),
					 level(image, pixel->blue));
		row[x].alpha = OPAQUE - (image->matte ? ScaleQuantumToChar(pixel->opacity) : 0);
	}
}

static bool has_ink(const struct input *input, Image *image, struct pixel *row)
{
	for (unsigned long y = 0; y < image->rows; y++) {
		magick_row(input, image, y, row);
		for (unsigned long x = 0; x < image->columns; x++)
			if (row[x].alpha)
				return true;
	}

	return false;
}

static void scale(const struct input *input, Image *image, struct picture *picture)
{
	struct pixel *row = input_alloc(input, image->columns, sizeof(*row));
	struct scaler scaler;

	if (image->colorspace == CMYKColorspace)
		TransformColorspace(image, RGBColorspace);
	/* In many a BMP the fourth bytes are just padding. */
	if (image->matte && !strcmp(input->format, "BMP") && !has_ink(input, image, row))
		image->matte = MagickFalse;

	picture->deep = is_deep(image);
	scaler_start(&scaler, image->columns, image->rows, picture, false);
	for (unsigned long y = 0; y < image->rows; y++) {
		magick_row(input, image, y, row);
		scaler_add(&scaler, y, row);
	}
	scaler_finish(&scaler, orientation_of(image), picture);
	free(row);
}

void magick_decode(const struct input *input, const void *data, size_t size,
		   struct picture *picture)
{
	ExceptionInfo problem;
	ImageInfo *info;
	Image *image;

	start();
	decoding = input;
	SetFatalErrorHandler(on_fatal_error);
	GetExceptionInfo(&problem);
	info = CloneImageInfo(NULL);
	snprintf(info->filename, sizeof(info->filename), "%s:", input->format);
	snprintf(info->magick, sizeof(info->magick), "%s", input->format);
	info->subrange = 1;

	image = PingBlob(info, data, size, &problem);
	check_result(input, image, &problem);
	input_check_size(input, image->columns, image->rows);
	DestroyImageList(image);

	image = BlobToImage(info, data, size, &problem);
	check_result(input, image, &problem);
	check_result(input, image, &image->exception);
	scale(input, image, picture);

	DestroyImageList(image);
	DestroyImageInfo(info);
}

void read_magick(const struct input *input, struct picture *picture)
{
	size_t size;
	char *data = input_slurp(input, &size);

	if (!strcmp(input->format, "WEBP") && size > 20 && data[15] == 'X' && data[20] & BIT(1))
		errx(BAD_PICTURE, "%s is an animated WebP; save it as GIF", input->name);
	magick_decode(input, data, size, picture);
	free(data);
}
