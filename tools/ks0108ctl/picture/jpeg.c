// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading JPEG. It is decoded a row at a time, unless the brightness is spread over several scans.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/input.h"
#include "picture/scale.h"

#include <jerror.h>
#include <jpeglib.h>

/* libjpeg can shrink a picture as it decodes. Keep this many pixels a side, for exact edges. */
#define LEAST_SIDE	(2 * MAX_CHIPS * CHIP_DOTS)
#define MOST_SHRINKING	8

#define START_OF_FRAME		0xc1
#define START_OF_IMAGE		0xd8
#define START_OF_SCAN		0xda
#define RESTART_INTERVAL	0xdd
#define ONE_BLOCK		0x11	/* sampling factors of 1 across and 1 down */

#define EXIF_MARKER	(JPEG_APP0 + 1)

static void on_error(j_common_ptr jpeg)
{
	char reason[JMSG_LENGTH_MAX];

	if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
		input_too_large(jpeg->client_data);
	jpeg->err->format_message(jpeg, reason);
	input_broken(jpeg->client_data, reason);
}

/* libjpeg only warns of a truncated picture, so treat all but the harmless warnings as errors. */
static void on_message(j_common_ptr jpeg, int level)
{
	int code = jpeg->err->msg_code;

	if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
	    code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL)
		on_error(jpeg);
}

static int orientation_of(j_decompress_ptr jpeg)
{
	for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
		if (marker->data_length > sizeof(EXIF_HEADER) &&
		    !memcmp(marker->data, EXIF_HEADER, sizeof(EXIF_HEADER)))
			return exif_orientation(marker->data, marker->data_length);

	return UPRIGHT;
}

static bool first_scan_is_brightness(j_decompress_ptr jpeg)
{
	const jpeg_component_info *part = jpeg->cur_comp_info[0];

	return jpeg->jpeg_color_space == JCS_YCbCr && !jpeg->progressive_mode &&
	       !jpeg->arith_code && jpeg->comps_in_scan == 1 && !part->component_index &&
	       part->downsampled_width == jpeg->image_width &&
	       part->downsampled_height == jpeg->image_height;
}

/*
 * Decode only the first scan, which has the brightness. libjpeg would hold the whole picture in
 * memory until the colour scans have come. So restart it on a made-up header for a grey file. It
 * keeps the tables that it has already read.
 */
static void keep_to_first_scan(j_decompress_ptr jpeg)
{
	const jpeg_component_info *part = jpeg->cur_comp_info[0];
	unsigned int width = jpeg->image_width, height = jpeg->image_height;
	unsigned int interval = jpeg->restart_interval;
	const JOCTET header[] = {
		0xff, START_OF_IMAGE,
		0xff, RESTART_INTERVAL, 0, 4, interval >> 8, interval,
		0xff, START_OF_FRAME, 0, 11, jpeg->data_precision,
		height >> 8, height, width >> 8, width,
		1, part->component_id, ONE_BLOCK, part->quant_tbl_no,
		0xff, START_OF_SCAN, 0, 8,
		1, part->component_id, part->dc_tbl_no << 4 | part->ac_tbl_no, 0, DCTSIZE2 - 1, 0,
	};
	struct jpeg_source_mgr *source = jpeg->src;
	size_t size = sizeof(header) + source->bytes_in_buffer;
	JOCTET *bytes = jpeg->mem->alloc_small((j_common_ptr)jpeg, JPOOL_PERMANENT, size);

	memcpy(mempcpy(bytes, header, sizeof(header)), source->next_input_byte,
	       source->bytes_in_buffer);
	source->next_input_byte = bytes;
	source->bytes_in_buffer = size;
	jpeg_abort_decompress(jpeg);
	jpeg_read_header(jpeg, TRUE);
}

/* Convert a CMYK pixel. Everyone stores the inks as Adobe does, where 255 means no ink. */
static uint8_t shade_of_inks(const uint8_t *inks)
{
	return luminance(inks[0], inks[1], inks[2]) * inks[3] / WHITE;
}

void read_jpeg(const struct input *input, struct picture *picture)
{
	struct jpeg_decompress_struct jpeg = { .client_data = (void *)input };
	struct jpeg_error_mgr errors;
	struct scaler scaler;
	struct pixel *row;
	int orientation;
	JSAMPROW bytes;
	bool inks;

	jpeg.err = jpeg_std_error(&errors);
	errors.error_exit = on_error;
	errors.emit_message = on_message;
	jpeg_create_decompress(&jpeg);
	jpeg_stdio_src(&jpeg, input->stream);
	jpeg_save_markers(&jpeg, EXIF_MARKER, UINT16_MAX);
	jpeg_read_header(&jpeg, TRUE);
	input_check_size(input, jpeg.image_width, jpeg.image_height);
	orientation = orientation_of(&jpeg);
	if (first_scan_is_brightness(&jpeg))
		keep_to_first_scan(&jpeg);

	inks = jpeg.out_color_space == JCS_CMYK;
	if (!inks)
		jpeg.out_color_space = JCS_GRAYSCALE;
	while (jpeg.scale_denom < MOST_SHRINKING &&
	       MIN(jpeg.image_width, jpeg.image_height) / (2 * jpeg.scale_denom) >= LEAST_SIDE)
		jpeg.scale_denom *= 2;
	jpeg_start_decompress(&jpeg);

	bytes = input_alloc(input, jpeg.output_width, jpeg.output_components);
	row = input_alloc(input, jpeg.output_width, sizeof(*row));
	scaler_start(&scaler, jpeg.output_width, jpeg.output_height, picture, false);
	for (unsigned int y = 0; y < jpeg.output_height; y++) {
		jpeg_read_scanlines(&jpeg, &bytes, 1);
		for (unsigned int x = 0; x < jpeg.output_width; x++) {
			row[x].shade = inks ? shade_of_inks(bytes + 4 * x) : bytes[x];
			row[x].alpha = OPAQUE;
		}
		scaler_add(&scaler, y, row);
	}

	scaler_finish(&scaler, orientation, picture);
	jpeg_destroy_decompress(&jpeg);
	free(bytes);
	free(row);
}
