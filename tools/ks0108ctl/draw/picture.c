// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading a picture file with GraphicsMagick. That library knows many more
 * formats, some of which run programs, so it gets only bytes in memory whose
 * format is settled here.
 */
#include <ctype.h>
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "draw/picture.h"

#define MAX_MEGAPIXELS	100
#define MAX_FILE_MIB	1024

/* The data is followed by a NUL. */
struct file {
	const char *name;
	const char *format;
	char *data;
	size_t size;
};

static const char *sniff(const char *data)
{
	if (starts(data, "\x89PNG"))
		return "PNG";
	if (starts(data, "\xff\xd8\xff"))
		return "JPEG";
	if (starts(data, "GIF8"))
		return "GIF";
	if (starts(data, "BM"))
		return "BMP";

	data += starts(data, BOM) ? strlen(BOM) : 0;
	return data[0] == 'P' && data[1] >= '1' && data[1] <= '6' ? "PNM" : NULL;
}

static void slurp(struct file *file, FILE *stream)
{
	for (size_t room = 4096; !feof(stream); room *= 2) {
		if (room > (size_t)MAX_FILE_MIB << 20)
			errx(BAD_PICTURE, "%s is over the limit of %d MiB", file->name,
			     MAX_FILE_MIB);

		file->data = allocated(realloc(file->data, room + 1));
		file->size += fread(file->data + file->size, 1, room - file->size, stream);
		file->data[file->size] = '\0';
		if (ferror(stream))
			err(FAILED, "%s", file->name);
		if (!file->size)
			errx(BAD_PICTURE, "%s is empty", file->name);

		file->format = sniff(file->data);
		if (!file->format)
			errx(BAD_PICTURE, "%s is not a PNG, JPEG, BMP, GIF or PBM/PGM/PPM picture",
			     file->name);
	}
}

static void check_size(const struct file *file, unsigned long width, unsigned long height)
{
	if ((double)width * height > MAX_MEGAPIXELS * 1e6)
		errx(BAD_PICTURE, "%s is %lux%lu, over the limit of %d megapixels", file->name,
		     width, height, MAX_MEGAPIXELS);
}

static unsigned long pnm_number(const struct file *file, char **at)
{
	unsigned long number;

	while (isspace((unsigned char)**at) || **at == '#')
		*at += **at == '#' ? strcspn(*at, "\r\n") : 1;

	number = isdigit((unsigned char)**at) ? strtoul(*at, at, 10) : 0;
	if (!number)
		errx(BAD_PICTURE, "%s is broken: its header is not valid", file->name);

	return number;
}

/*
 * Rewrite a PBM/PGM/PPM header in its plainest form. After one that ends in
 * CRLF, the library would take the LF for pixels and shift the whole picture.
 */
static void tidy_pnm(struct file *file)
{
	char *at = strchr(file->data, 'P') + 2, *end = file->data + file->size, header[80];
	int kind = at[-1] - '0', length;
	bool bitmap = kind == 1 || kind == 4;
	unsigned long width = pnm_number(file, &at), height = pnm_number(file, &at);
	unsigned long most = bitmap ? 1 : pnm_number(file, &at);
	size_t row = bitmap ? (width + 7) / 8 : width * (kind == 6 ? 3 : 1) * (most > 255 ? 2 : 1);

	check_size(file, width, height);
	if (*at == '#')
		at += strcspn(at, "\r\n");
	if (at < end)
		at += starts(at, "\r\n") && (size_t)(end - at) >= row * height + 2 ? 2 : 1;

	length = sprintf(header, bitmap ? "P%d\n%lu %lu\n" : "P%d\n%lu %lu\n%lu\n", kind, width,
			 height, most);
	if (at - file->data < length)
		errx(BAD_PICTURE, "%s is broken: its header is not valid", file->name);

	memmove(file->data + length, at, end - at);
	memcpy(file->data, header, length);
	file->size = length + (end - at);
	/* The library wants a blank after the last number of a plain file. */
	if (kind <= 3)
		file->data[file->size++] = '\n';
}

/* Half a picture comes with only a warning, as do two harmless quirks of JPEG files. */
static void check_result(const struct file *file, const Image *image, const ExceptionInfo *problem)
{
	const char *reason = problem->reason ?: "it cannot be decoded";

	if (problem->severity == ResourceLimitError || problem->severity == CacheError)
		errx(BAD_PICTURE, "%s is too large to decode: %s", file->name, reason);
	if (!image || problem->severity >= ErrorException ||
	    (problem->severity == CorruptImageWarning && !strstr(reason, "extraneous") &&
	     !strstr(reason, "JFIF revision")))
		errx(BAD_PICTURE, "%s is a broken %s file: %s", file->name, file->format, reason);
}

/* The library reads EXIF's orientation from a JPEG, but not from a PNG's eXIf chunk. */
static void orient_png(const struct file *file, Image *image)
{
	uint32_t length;

	for (size_t at = 8; at + 12 <= file->size; at += length + 12) {
		const ImageAttribute *tag;
		unsigned char *exif;

		memcpy(&length, file->data + at, sizeof(length));
		length = be32toh(length);
		if (length > file->size - at - 12)
			return;
		if (!starts(file->data + at + 4, "eXIf"))
			continue;

		exif = allocated(malloc(length + 6));
		memcpy(mempcpy(exif, "Exif\0", 6), file->data + at + 8, length);
		SetImageProfile(image, "EXIF", exif, length + 6);
		free(exif);
		tag = GetImageAttribute(image, "EXIF:Orientation");
		if (tag && tag->value[0] >= '1' && tag->value[0] <= '8')
			image->orientation = tag->value[0] - '0';
	}
}

/* A GIF's frame may cover only a part of its canvas; the rest is transparent. */
static Image *on_canvas(const struct file *file, Image *frame, const ImageInfo *info)
{
	Image *canvas;

	if (frame->page.width <= frame->columns && frame->page.height <= frame->rows)
		return frame;

	check_size(file, frame->page.width, frame->page.height);
	canvas = allocated(AllocateImage(info));
	canvas->columns = frame->page.width ?: frame->columns;
	canvas->rows = frame->page.height ?: frame->rows;
	SetImage(canvas, TransparentOpacity);
	CompositeImage(canvas, OverCompositeOp, frame, frame->page.x, frame->page.y);

	return canvas;
}

/* The first frame, which a JPEG's decoder may shrink as long as @least_side remains. */
Image *picture_load(const char *path, int least_side)
{
	bool piped = !strcmp(path, "-");
	struct file file = { .name = piped ? "standard input" : path };
	FILE *stream = piped ? stdin : fopen(path, "re");
	ExceptionInfo problem;
	ImageInfo *info;
	Image *image;
	char size[32];

	if (!stream)
		err(FAILED, "%s", path);
	slurp(&file, stream);
	if (!strcmp(file.format, "PNM"))
		tidy_pnm(&file);

	InitializeMagick(NULL);
	GetExceptionInfo(&problem);
	info = CloneImageInfo(NULL);
	snprintf(info->filename, sizeof(info->filename), "%s:", file.format);
	snprintf(info->magick, sizeof(info->magick), "%s", file.format);
	info->subrange = 1;

	image = PingBlob(info, file.data, file.size, &problem);
	check_result(&file, image, &problem);
	check_size(&file, image->columns, image->rows);
	DestroyImageList(image);

	SetMagickResourceLimit(PixelsResource, MAX_MEGAPIXELS * 1000000);
	if (!strcmp(file.format, "JPEG")) {
		snprintf(size, sizeof(size), "%dx%d", least_side, least_side);
		CloneString(&info->size, size);
	}
	image = BlobToImage(info, file.data, file.size, &problem);
	check_result(&file, image, &problem);
	check_result(&file, image, &image->exception);
	if (!strcmp(file.format, "PNG"))
		orient_png(&file, image);
	if (!strcmp(file.format, "GIF"))
		image = on_canvas(&file, image, info);

	DestroyImageInfo(info);
	free(file.data);

	return image;
}
