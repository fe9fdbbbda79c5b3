// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fitting a picture to the screen: each dot is the mean of the area that it covers.
 *
 * Positions are counted in units in which a pixel of the picture is grid.width wide and a dot is
 * from_width wide, and likewise for heights. All sums are then whole numbers, so that black and
 * white stay exactly black and white.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "picture/blocks.h"
#include "picture/scale.h"

/*
 * A picture of up to this many pixels is also kept whole, for undo_enlarging(). This is enough for
 * a QR code of 64 modules a side, at 20 pixels each.
 */
#define MOST_HELD	2000000

static void *zeros(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		errx(BAD_PICTURE, "the picture needs more memory than is free");

	return memory;
}

static void grid_start(struct grid *grid, const struct scaler *scaler, int width, int height,
		       bool enlarge)
{
	double scale = MIN((double)width / scaler->from_width,
			   (double)height / scaler->from_height);

	if (scale > 1 && !enlarge)
		scale = 1;
	grid->width = MAX(scaler->from_width * scale + 0.5, 1);
	grid->height = MAX(scaler->from_height * scale + 0.5, 1);
	grid->sums = zeros(grid->width * grid->height, sizeof(*grid->sums));
}

/* A PNG may tell its orientation only after its last row, so scale both upright and sideways. */
void scaler_start(struct scaler *scaler, unsigned long width, unsigned long height,
		  const struct picture *picture, bool enlarge)
{
	*scaler = (struct scaler){ .from_width = width, .from_height = height };
	grid_start(&scaler->grids[0], scaler, picture->room_width, picture->room_height, enlarge);
	if (enlarge || picture->film)
		return;

	grid_start(&scaler->grids[1], scaler, picture->room_height, picture->room_width, enlarge);
	if (width * height <= MOST_HELD)
		scaler->whole = zeros(width * height, sizeof(*scaler->whole));
}

/* Sum the part of @row between @from and @to, which count in units of 1 / @unit of a pixel. */
static struct sum sum_between(const struct pixel *row, uint32_t from, uint32_t to, uint32_t unit)
{
	const struct pixel *first = row + from / unit, *last = row + (to - 1) / unit;
	uint64_t before = from % unit, after = (unit - to % unit) % unit;
	struct sum sum = { };

	for (const struct pixel *pixel = first; pixel <= last; pixel++) {
		sum.light += pixel->shade * pixel->alpha;
		sum.cover += pixel->alpha;
	}

	sum.light = sum.light * unit - before * first->shade * first->alpha -
		    after * last->shade * last->alpha;
	sum.cover = sum.cover * unit - before * first->alpha - after * last->alpha;

	return sum;
}

static void grid_add(struct grid *grid, const struct scaler *scaler, uint32_t y,
		     const struct pixel *row)
{
	uint32_t wide = scaler->from_width, high = scaler->from_height;
	uint32_t top = y * grid->height, bottom = top + grid->height;

	for (int x = 0; x < grid->width; x++) {
		struct sum sum = sum_between(row, x * wide, (x + 1) * wide, grid->width);

		for (uint32_t line = top / high; line * high < bottom; line++) {
			uint32_t share = MIN(bottom, (line + 1) * high) - MAX(top, line * high);

			grid->sums[line * grid->width + x].light += sum.light * share;
			grid->sums[line * grid->width + x].cover += sum.cover * share;
		}
	}
}

/* Add row @y. A row may be added in several parts, each transparent where the others are not. */
void scaler_add(struct scaler *scaler, unsigned long y, const struct pixel *row)
{
	for (size_t i = 0; i < ARRAY_SIZE(scaler->grids); i++)
		grid_add(&scaler->grids[i], scaler, y, row);
	for (unsigned long x = 0; scaler->whole && x < scaler->from_width; x++)
		if (row[x].alpha)
			scaler->whole[y * scaler->from_width + x] = row[x];
}

static void scaler_free(struct scaler *scaler)
{
	for (size_t i = 0; i < ARRAY_SIZE(scaler->grids); i++)
		free(scaler->grids[i].sums);
	free(scaler->whole);
}

/* A picture that was enlarged, as QR codes are, may fit exactly once that enlarging is undone. */
static void undo_enlarging(struct scaler *scaler, const struct picture *picture)
{
	unsigned long width = scaler->from_width, height = scaler->from_height;
	struct scaler small;

	if (!scaler->whole || !blocks_merge(scaler->whole, &width, &height))
		return;

	scaler_start(&small, width, height, picture, false);
	for (unsigned long y = 0; y < height; y++)
		scaler_add(&small, y, scaler->whole + y * width);
	scaler_free(scaler);
	*scaler = small;
}

/* Returns the sum that belongs at (x, y) once the picture is turned upright. */
static const struct sum *sum_at(const struct grid *grid, int orientation, int x, int y)
{
	bool from_right = BIT(orientation) & (BIT(2) | BIT(3) | BIT(7) | BIT(8));
	bool from_bottom = BIT(orientation) & (BIT(3) | BIT(4) | BIT(6) | BIT(7));
	int column = orientation >= SIDEWAYS ? y : x, line = orientation >= SIDEWAYS ? x : y;

	if (from_right)
		column = grid->width - 1 - column;
	if (from_bottom)
		line = grid->height - 1 - line;

	return &grid->sums[line * grid->width + column];
}

/* Turn the scaled picture upright, and append it to @picture as its last frame. */
void scaler_finish(struct scaler *scaler, int orientation, struct picture *picture)
{
	bool sideways = orientation >= SIDEWAYS;
	const struct grid *grid = &scaler->grids[sideways];
	struct frame *frame = zeros(1, sizeof(*frame));
	struct pixel *pixel;
	uint64_t area;

	if (grid->width < (long)scaler->from_width || grid->height < (long)scaler->from_height)
		undo_enlarging(scaler, picture);

	area = (uint64_t)scaler->from_width * scaler->from_height;
	pixel = zeros(grid->width * grid->height, sizeof(*pixel));
	picture->width = sideways ? grid->height : grid->width;
	picture->height = sideways ? grid->width : grid->height;
	frame->pixels = pixel;
	for (int y = 0; y < picture->height; y++) {
		for (int x = 0; x < picture->width; x++, pixel++) {
			const struct sum *sum = sum_at(grid, orientation, x, y);

			pixel->alpha = (sum->cover + area / 2) / area;
			if (sum->cover)
				pixel->shade = (sum->light + sum->cover / 2) / sum->cover;
		}
	}

	*(picture->last ? &picture->last->next : &picture->frames) = frame;
	picture->last = frame;
	scaler_free(scaler);
}
