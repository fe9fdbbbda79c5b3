/* SPDX-License-Identifier: GPL-2.0-only */
/* The interface between a picture's file and its decoders. Any error ends the program. */
#ifndef INPUT_H
#define INPUT_H

#include "picture/picture.h"

struct input {
	const char *name;
	const char *format;
	FILE *stream;	/* starts at the file's first byte */
};

char *input_slurp(const struct input *input, size_t *size);
void input_check_size(const struct input *input, unsigned long width, unsigned long height);
void input_unknown(const char *name) __noreturn;
void input_broken(const struct input *input, const char *reason) __noreturn;
void input_too_large(const struct input *input) __noreturn;
void *input_alloc(const struct input *input, size_t count, size_t size);

void read_gif(const struct input *input, struct picture *picture);
void read_ico(const struct input *input, struct picture *picture);
void read_jpeg(const struct input *input, struct picture *picture);
void read_magick(const struct input *input, struct picture *picture);
void read_png(const struct input *input, struct picture *picture);
void read_pnm(const struct input *input, struct picture *picture);
void read_xbm(const struct input *input, struct picture *picture);

/* exif.c. A JPEG has this header before its EXIF data, and so do some files in other formats. */
#define EXIF_HEADER	"Exif\0"

int exif_orientation(const uint8_t *exif, size_t size);

/* memory.c */
void memory_limit(void);

#endif
