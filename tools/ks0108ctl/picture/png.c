// SPDX-License-Identifier: GPL-2.0-only
/* Reading PNG, a row at a time so that its size does not matter, and writing it. */
#include <png.h>
#include <stdlib.h>

#include "picture/input.h"
#include "picture/scale.h"

static void on_error(png_structp png, png_const_charp reason)
{
	const struct input *input = png_get_error_ptr(png);

	if (strcasestr(reason, "memory"))
		input_too_large(input);
	input_broken(input, feof(input->stream) ? "it ends too soon" : reason);
}

static void on_warning(png_structp png __always_unused, png_const_charp reason __always_unused)
{
}

/* Read the header, and have libpng deliver grey and alpha, or RGBA, at 8 or 16 bits each. */
static void read_header(const struct input *input, png_structp png, png_infop info)
{
	png_init_io(png, input->stream);
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Skip texts and profiles, which are of no use here and may unpack to any size. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep)"eXIf", 1);
	png_read_info(png, info);
	input_check_size(input, png_get_image_width(png, info), png_get_image_height(png, info));

	png_set_expand(png);
	png_set_add_alpha(png, DEEP_WHITE, PNG_FILLER_AFTER);
	png_read_update_info(png, info);
}

static uint16_t sample(const uint8_t *in, int channel, bool deep)
{
	return deep ? in[2 * channel] << 8 | in[2 * channel + 1] : in[channel];
}

/*
 * Read one of the seven passes of an interlaced file, or with @pass -1, a file that has just one.
 */
static void read_pass(png_structp png, png_infop info, int pass, struct scaler *scaler)
{
	unsigned long left = pass < 0 ? 0 : PNG_PASS_START_COL(pass);
	unsigned long top = pass < 0 ? 0 : PNG_PASS_START_ROW(pass);
	unsigned long across = pass < 0 ? 1 : PNG_PASS_COL_OFFSET(pass);
	unsigned long down = pass < 0 ? 1 : PNG_PASS_ROW_OFFSET(pass);
	unsigned long width = scaler->from_width, height = scaler->from_height;
	const struct input *input = png_get_error_ptr(png);
	struct pixel *row = input_alloc(input, width, sizeof(*row));
	uint8_t *bytes = input_alloc(input, png_get_rowbytes(png, info), 1);
	int channels = png_get_channels(png, info);
	bool deep = png_get_bit_depth(png, info) > 8;

	for (unsigned long y = top; y < height && left < width; y += down) {
		const uint8_t *in = bytes;

		png_read_row(png, bytes, NULL);
		for (unsigned long x = left; x < width; x += across, in += channels << deep) {
			row[x].shade = sample(in, 0, deep);
			if (channels > 2)
				row[x].shade = luminance(row[x].shade, sample(in, 1, deep),
							 sample(in, 2, deep));
			row[x].alpha = in[(channels - 1) << deep];
		}
		scaler_add(scaler, y, row);
	}

	free(bytes);
	free(row);
}

void read_png(const struct input *input, struct picture *picture)
{
	png_structp png = allocated(png_create_read_struct(PNG_LIBPNG_VER_STRING, (void *)input,
							   on_error, on_warning));
	png_infop info = allocated(png_create_info_struct(png));
	png_bytep exif = NULL;
	png_uint_32 size = 0;
	struct scaler scaler;

	read_header(input, png, info);
	picture->deep = png_get_bit_depth(png, info) > 8;
	scaler_start(&scaler, png_get_image_width(png, info), png_get_image_height(png, info),
		     picture, false);
	if (png_get_interlace_type(png, info) == PNG_INTERLACE_NONE)
		read_pass(png, info, -1, &scaler);
	else
		for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
			read_pass(png, info, pass, &scaler);

	png_read_end(png, info);
	png_get_eXIf_1(png, info, &size, &exif);
	scaler_finish(&scaler, exif_orientation(exif, size), picture);
	png_destroy_read_struct(&png, &info, NULL);
}

/* Returns a PNG file with the screen's shades, and its @size. */
void *encode_png(const struct screen *screen, size_t *size)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION, .format = PNG_FORMAT_GRAY,
		.width = screen->width, .height = screen->height,
	};
	void *data;

	*size = PNG_IMAGE_PNG_SIZE_MAX(image);
	data = allocated(malloc(*size));
	if (!png_image_write_to_memory(&image, data, size, 0, screen->pixels, 0, NULL))
		errx(FAILED, "cannot make a PNG file: %s", image.message);

	return data;
}
