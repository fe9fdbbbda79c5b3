// SPDX-License-Identifier: GPL-2.0-only
/* GIF, a frame at a time. The frames are patches on a canvas, which starts out transparent. */
#include <gif_lib.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/input.h"
#include "picture/scale.h"

/* Browsers show a frame for USUAL_MS if it asks for less than LEAST_MS, and files rely on that. */
#define LEAST_MS	20
#define USUAL_MS	100
/*
 * Frames are read ahead until they add up to LEAD_PIXELS, before the first is shown. Each dot of a
 * scaled frame costs as much as DOT_COST pixels of the file.
 */
#define LEAD_PIXELS	3000000
#define DOT_COST	6

struct gif {
	struct input input;
	GifFileType *file;
	GraphicsControlBlock control;	/* the settings of the next frame */
	unsigned long width, height;
	struct pixel *canvas;
};

static int read_bytes(GifFileType *file, GifByteType *to, int size)
{
	const struct gif *gif = file->UserData;

	return fread(to, 1, size, gif->input.stream);
}

static __noreturn void fail(const struct gif *gif, int error)
{
	if (error == D_GIF_ERR_NOT_ENOUGH_MEM)
		input_too_large(&gif->input);
	input_broken(&gif->input, feof(gif->input.stream) ? "it ends too soon" :
				  GifErrorString(error) ?: "it cannot be decoded");
}

static void must(const struct gif *gif, int result)
{
	if (result == GIF_ERROR)
		fail(gif, gif->file->Error);
}

/* Read up to the next frame's pixels. Returns false at the end, even if the trailer is missing. */
static bool find_frame(struct gif *gif)
{
	GifRecordType type = UNDEFINED_RECORD_TYPE;
	GifByteType *block;
	int code;

	gif->control = (GraphicsControlBlock){ .TransparentColor = NO_TRANSPARENT_COLOR };
	while (type != IMAGE_DESC_RECORD_TYPE) {
		/* Ignore an error here, because a stray byte between two records does no harm. */
		DGifGetRecordType(gif->file, &type);
		if (type == TERMINATE_RECORD_TYPE || feof(gif->input.stream))
			return false;
		if (type != EXTENSION_RECORD_TYPE)
			continue;

		must(gif, DGifGetExtension(gif->file, &code, &block));
		if (block && code == GRAPHICS_EXT_FUNC_CODE)
			DGifExtensionToGCB(block[0], block + 1, &gif->control);
		while (block)
			must(gif, DGifGetExtensionNext(gif->file, &block));
	}

	must(gif, DGifGetImageHeader(gif->file));
	input_check_size(&gif->input, gif->file->Image.Width, gif->file->Image.Height);

	return true;
}

/* Read the frame's palette. A file without one is taken to have greys. */
static void read_palette(const struct gif *gif, struct pixel *palette)
{
	const ColorMapObject *map = gif->file->Image.ColorMap ?: gif->file->SColorMap;

	for (int i = 0; i <= UINT8_MAX; i++) {
		const GifColorType *colour = map && i < map->ColorCount ? &map->Colors[i] : NULL;

		palette[i].shade = colour ? luminance(colour->Red, colour->Green, colour->Blue) : i;
		palette[i].alpha = i == gif->control.TransparentColor ? 0 : OPAQUE;
	}
}

/* Returns where row @y of the frame starts on the canvas. @width gets how many pixels fit there. */
static struct pixel *place_of(const struct gif *gif, unsigned long y, unsigned long *width)
{
	const GifImageDesc *frame = &gif->file->Image;
	unsigned long left = frame->Left, top = frame->Top + y;

	*width = left < gif->width && top < gif->height ?
		 MIN((unsigned long)frame->Width, gif->width - left) : 0;

	return gif->canvas + (*width ? top * gif->width + left : 0);
}

static void paint(struct gif *gif)
{
	static const struct { int first, step; } passes[] = {
		{ 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 }, { 0, 1 },
	};
	const GifImageDesc *frame = &gif->file->Image;
	GifPixelType *row = input_alloc(&gif->input, frame->Width, sizeof(*row));
	struct pixel palette[UINT8_MAX + 1];
	unsigned long width;

	read_palette(gif, palette);
	for (int pass = frame->Interlace ? 0 : 4; pass < (frame->Interlace ? 4 : 5); pass++) {
		for (int y = passes[pass].first; y < frame->Height; y += passes[pass].step) {
			struct pixel *line = place_of(gif, y, &width);

			must(gif, DGifGetLine(gif->file, row, frame->Width));
			for (unsigned long x = 0; x < width; x++)
				if (palette[row[x]].alpha)
					line[x] = palette[row[x]];
		}
	}
	free(row);
}

static void wipe(struct gif *gif, struct pixel *canvas)
{
	unsigned long width;

	for (int y = 0; y < gif->file->Image.Height; y++) {
		ptrdiff_t at = place_of(gif, y, &width) - gif->canvas;

		memset(canvas + at, 0, width * sizeof(*canvas));
	}
}

/* Add the next frame to the picture. */
void gif_read_frame(struct picture *picture)
{
	struct gif *gif = picture->unread;
	size_t size = gif->width * gif->height * sizeof(*gif->canvas);
	int ms = gif->control.DelayTime * 10, disposal = gif->control.DisposalMode;
	struct pixel *next = NULL;
	struct scaler scaler;

	if (disposal == DISPOSE_PREVIOUS)
		next = memcpy(input_alloc(&gif->input, size, 1), gif->canvas, size);
	paint(gif);
	if (disposal == DISPOSE_BACKGROUND) {
		next = memcpy(input_alloc(&gif->input, size, 1), gif->canvas, size);
		wipe(gif, next);
	}

	if (picture->animated && find_frame(gif))
		picture->film = true;
	else
		picture->unread = NULL;

	scaler_start(&scaler, gif->width, gif->height, picture, false);
	for (unsigned long y = 0; y < gif->height; y++)
		scaler_add(&scaler, y, gif->canvas + y * gif->width);
	scaler_finish(&scaler, UPRIGHT, picture);
	picture->last->ms = ms < LEAST_MS ? USUAL_MS : ms;

	if (next) {
		free(gif->canvas);
		gif->canvas = next;
	}
}

void read_gif(const struct input *input, struct picture *picture)
{
	struct gif *gif = allocated(calloc(1, sizeof(*gif)));
	unsigned long cost = 0;
	int error;

	gif->input = *input;
	gif->file = DGifOpen(gif, read_bytes, &error);
	if (!gif->file)
		fail(gif, error);
	if (!find_frame(gif))
		fail(gif, D_GIF_ERR_NO_IMAG_DSCR);

	gif->width = MAX(gif->file->SWidth, gif->file->Image.Width);
	gif->height = MAX(gif->file->SHeight, gif->file->Image.Height);
	input_check_size(input, gif->width, gif->height);
	gif->canvas = input_alloc(input, gif->width * gif->height, sizeof(*gif->canvas));

	for (picture->unread = gif; picture->unread && cost < LEAD_PIXELS;) {
		gif_read_frame(picture);
		cost += gif->width * gif->height + DOT_COST * picture->width * picture->height;
	}
}
