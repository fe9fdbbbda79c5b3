// SPDX-License-Identifier: GPL-2.0-only
/* PBM, PGM and PPM, which people write by hand and by script. */
#include <ctype.h>
#include <stdlib.h>

#include "picture/input.h"
#include "picture/scale.h"

struct pnm {
	const struct input *input;
	char *at, *end;		/* the part of the file that is not read yet */
	bool plain;		/* the samples are written as text */
	bool bitmap;		/* a PBM, whose samples are bits, with 1 for black */
	unsigned long white;	/* the highest sample */
	int bytes;		/* the size of a sample that is neither text nor a bit */
};

static void skip_blanks(struct pnm *pnm)
{
	while (isspace((unsigned char)*pnm->at) || *pnm->at == '#')
		pnm->at += *pnm->at == '#' ? strcspn(pnm->at, "\r\n") : 1;
}

static unsigned long header_number(struct pnm *pnm)
{
	unsigned long number;

	skip_blanks(pnm);
	number = isdigit((unsigned char)*pnm->at) ? strtoul(pnm->at, &pnm->at, 10) : 0;
	if (!number)
		input_broken(pnm->input, "its header is not valid");

	return number;
}

/*
 * One blank ends the header of a raw file, and @size bytes follow. An editor on Windows makes CRLF
 * of that blank, so take both if there are bytes enough.
 */
static void find_raw_samples(struct pnm *pnm, uint64_t size)
{
	if (*pnm->at == '#')
		pnm->at += strcspn(pnm->at, "\r\n");
	if ((uint64_t)(pnm->end - pnm->at) <= size)
		input_broken(pnm->input, "it ends too soon");

	pnm->at += starts(pnm->at, "\r\n") && (uint64_t)(pnm->end - pnm->at) >= size + 2 ? 2 : 1;
}

static unsigned long plain_sample(struct pnm *pnm)
{
	/* Scripts also put commas and the like between the numbers. */
	for (skip_blanks(pnm); !isdigit((unsigned char)*pnm->at); skip_blanks(pnm))
		if (pnm->at++ == pnm->end)
			input_broken(pnm->input, "it ends too soon");

	/* A PBM needs nothing between its digits. */
	return pnm->bitmap ? (unsigned long)(*pnm->at++ - '0') : strtoul(pnm->at, &pnm->at, 10);
}

/* Read the sample for column @x of @width. Returns a shade from 0 to @top. */
static uint16_t next_shade(struct pnm *pnm, unsigned long x, unsigned long width, uint16_t top)
{
	unsigned long sample = 0;

	if (pnm->plain) {
		sample = plain_sample(pnm);
	} else if (pnm->bitmap) {
		sample = *pnm->at >> (7 - x % 8) & 1;
		pnm->at += x % 8 == 7 || x == width - 1;
	} else {
		for (int i = 0; i < pnm->bytes; i++)
			sample = sample << 8 | (uint8_t)*pnm->at++;
	}

	if (pnm->bitmap)
		return sample ? 0 : top;
	if (sample >= pnm->white)
		return top;

	return pnm->white == top ? sample : (uint64_t)sample * top / pnm->white;
}

void read_pnm(const struct input *input, struct picture *picture)
{
	size_t size;
	char *data = input_slurp(input, &size), *magic = strchr(data, 'P');
	struct pnm pnm = {
		.input = input, .at = magic + 2, .end = data + size,
		.plain = magic[1] <= '3', .bitmap = strchr("14", magic[1]),
	};
	unsigned long width = header_number(&pnm), height = header_number(&pnm);
	int channels = strchr("36", magic[1]) ? 3 : 1;
	struct scaler scaler;
	uint16_t shades[3];
	struct pixel *row;

	pnm.white = pnm.bitmap ? 1 : header_number(&pnm);
	pnm.bytes = pnm.white > UINT16_MAX ? 4 : pnm.white > UINT8_MAX ? 2 : 1;
	picture->deep = pnm.bytes > 1;
	input_check_size(input, width, height);
	if (!pnm.plain)
		find_raw_samples(&pnm, (uint64_t)height *
				 (pnm.bitmap ? (width + 7) / 8 : width * channels * pnm.bytes));

	row = input_alloc(input, width, sizeof(*row));
	scaler_start(&scaler, width, height, picture, false);
	for (unsigned long y = 0; y < height; y++) {
		for (unsigned long x = 0; x < width; x++) {
			for (int i = 0; i < channels; i++)
				shades[i] = next_shade(&pnm, x, width,
						       picture->deep ? DEEP_WHITE : WHITE);
			row[x].shade = channels > 1 ? luminance(shades[0], shades[1], shades[2]) :
						      shades[0];
			row[x].alpha = OPAQUE;
		}
		scaler_add(&scaler, y, row);
	}
	scaler_finish(&scaler, UPRIGHT, picture);
	free(row);
	free(data);
}
