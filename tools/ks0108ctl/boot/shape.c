// SPDX-License-Identifier: GPL-2.0-only
/* What the overlay's parameters say of a module's chips and glass. */
#include "boot/shape.h"

/*
 * The first four shapes have a select line for each chip. shape_with_lines() needs them in order.
 */
static const struct shape shapes[] = {
	{ P_WIDTH64, 1, 1, false, { 1 } },
	{ P_NONE, 2, 2, false, { 1, 2 } },
	{ P_WIDTH192, 3, 3, false, { 1, 2, 4 } },
	{ P_WIDTH256, 4, 4, false, { 1, 2, 4, 8 } },
	{ P_SINGLE_CS, 2, 1, true, { 0, 1 } },
	{ P_DECODED192, 3, 2, true, { 0, 2, 1 } },
	{ P_DECODED192_ALT, 3, 2, true, { 0, 1, 2 } },
	{ P_DECODED256, 4, 2, true, { 0, 1, 3, 2 } },
};

const struct shape *shape_with_lines(int lines)
{
	return &shapes[lines - 1];
}

const struct shape *shape_of(const struct params *params)
{
	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		if (params->value[shapes[i].param])
			return &shapes[i];

	return shape_with_lines(2);
}

static bool asks_for_active_low(const struct params *params)
{
	return params->polarity != P_MG12864 && params->polarity != P_EL12864A &&
	       params->value[params->polarity];
}

/* The names of modules change only the overlay's list of two select lines. */
bool shape_is_active_low(const struct params *params)
{
	return shape_of(params)->lines == 2 ? asks_for_active_low(params) :
					      params->value[P_CS_ACTIVE_LOW];
}

/* Returns a sentence on parameters that disagree about the select lines, or NULL. */
const char *shape_conflict(const struct params *params)
{
	const struct shape *shape = shape_of(params);
	const char *name = params_table[shape->param].name;

	for (const struct shape *other = shapes; other < shapes + ARRAY_SIZE(shapes); other++)
		if (other != shape && params->value[other->param])
			return format("%s and %s exclude each other", name,
				      params_table[other->param].name);

	/* Behind a decoder, the polarity is only the order of the chips. */
	if (!shape->decoded && shape_is_active_low(params) != asks_for_active_low(params))
		return format("%s is a module of 128x64 dots, and does not set the selects of %s. Leave it out, and give cs_active_low if they are active low",
			      params_table[params->polarity].name, name);

	return NULL;
}

/* Returns the levels, with CS1 in bit 0, that select the chip at position @chip on the glass. */
unsigned int shape_select(const struct params *params, int chip)
{
	const struct shape *shape = shape_of(params);

	if (params->value[P_SWAP])
		chip = shape->chips - 1 - chip;

	return shape_is_active_low(params) ? ~shape->patterns[chip] : shape->patterns[chip];
}

/* Returns @params without those that set the number of chips, their selects and the polarity. */
const struct params *shape_strip(const struct params *params)
{
	return params_without(params, P_WIDTH64, P_EL12864A);
}

struct glass shape_glass(const struct params *params)
{
	int height = params->value[P_HEIGHT];
	int across = shape_of(params)->chips / CHIPS_FOR(height) ?: 1;

	return (struct glass){ (int)params->value[P_WIDTH] ?: across * CHIP_DOTS, height };
}

void shape_check_size(const struct params *params)
{
	static const char *const cures[] = {
		"add width64", "take the parameter for their number out",
		"add width192, or decoded192 if it has two select lines",
		"add width256, or decoded256 if it has two select lines",
	};
	struct glass glass = shape_glass(params);
	int needed = CHIPS_FOR(glass.width) * CHIPS_FOR(glass.height);

	if (needed > (params->backpack ? 2 : MAX_CHIPS))
		errx(BAD_USAGE, "width=%d and height=%d need %d chips, which is too many",
		     glass.width, glass.height, needed);
	if (needed != shape_of(params)->chips)
		errx(BAD_USAGE, "width=%d and height=%d need %d chip(s), not %d%s", glass.width,
		     glass.height, needed, shape_of(params)->chips,
		     params->backpack ? "" : format(": %s", cures[needed - 1]));
}
