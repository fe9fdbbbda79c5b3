// SPDX-License-Identifier: GPL-2.0-only
/* What the overlay's parameters say of a module's chips and glass. */
#include <stdlib.h>

#include "boot/params.h"
#include "boot/shape.h"

/*
 * The first four shapes have a select line for each chip. shape_with_lines() needs them in order.
 */
static const struct shape shapes[] = {
	{ "width64", 1, 1, false, { 1 } },
	{ "", 2, 2, false, { 1, 2 } },
	{ "width192", 3, 3, false, { 1, 2, 4 } },
	{ "width256", 4, 4, false, { 1, 2, 4, 8 } },
	{ "single_cs", 2, 1, true, { 0, 1 } },
	{ "decoded192", 3, 2, true, { 0, 2, 1 } },
	{ "decoded192_alt", 3, 2, true, { 0, 1, 2 } },
	{ "decoded256", 4, 2, true, { 0, 1, 3, 2 } },
};

/*
 * The parameters that set the polarity of the select lines. Those that name a module work only with
 * two select lines, because the overlay changes only that list of lines for them.
 */
static const struct polarity {
	const char *name;
	bool low, any_lines;
} polarities[] = {
	{ "cs_active_low", true, true }, { "gdm12864b", true, false },
	{ "cfag12864b", true, false }, { "mg12864", false, false }, { "el12864a", false, false },
};

const struct shape *shape_with_lines(int lines)
{
	return &shapes[lines - 1];
}

const struct shape *shape_of(const char *params)
{
	const struct shape *found = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		if (!*shapes[i].name || !params_has(params, shapes[i].name))
			continue;
		if (found)
			errx(BAD_USAGE, "%s and %s exclude each other", found->name,
			     shapes[i].name);
		found = &shapes[i];
	}

	return found ?: shape_with_lines(2);
}

static bool is_named(const char *param, const char *name)
{
	return *name && starts(param, name) && strchr("=,", param[strlen(name)]);
}

/* Tell whether the select lines are active low. The last parameter that sets this wins. */
bool shape_is_active_low(const char *params)
{
	bool two_lines = shape_of(params)->lines == 2, low = false;

	for (; (params = strchr(params, ',')); params++) {
		const char *param = format("%.*s", 1 + (int)strcspn(params + 1, ","), params);

		for (size_t i = 0; i < ARRAY_SIZE(polarities); i++)
			if (is_named(param + 1, polarities[i].name) &&
			    (two_lines || polarities[i].any_lines))
				low = polarities[i].low && params_has(param, polarities[i].name);
	}

	return low;
}

/* Returns the levels, with CS1 in bit 0, that select the chip at position @chip on the glass. */
unsigned int shape_select(const char *params, int chip)
{
	const struct shape *shape = shape_of(params);

	if (params_has(params, "swap"))
		chip = shape->chips - 1 - chip;

	return shape_is_active_low(params) ? ~shape->patterns[chip] : shape->patterns[chip];
}

/* Returns @params without those that set the number of chips, their selects and the polarity. */
const char *shape_strip(const char *params)
{
	char *rest = allocated(strdup(params)), *param;
	const char *kept = "";

	while ((param = strsep(&rest, ","))) {
		bool keep = *param;

		for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
			keep &= !is_named(param, shapes[i].name);
		for (size_t i = 0; i < ARRAY_SIZE(polarities); i++)
			keep &= !is_named(param, polarities[i].name);
		if (keep)
			kept = format("%s,%s", kept, param);
	}

	return kept;
}

struct glass shape_glass(const char *params)
{
	int height = params_number(params, "height", CHIP_DOTS);
	int across = shape_of(params)->chips / CHIPS_FOR(height) ?: 1;

	return (struct glass){ params_number(params, "width", across * CHIP_DOTS), height };
}

void shape_check_size(const char *params)
{
	static const char *const cures[] = {
		"add width64", "take the parameter for their number out",
		"add width192, or decoded192 if it has two select lines",
		"add width256, or decoded256 if it has two select lines",
	};
	struct glass glass = shape_glass(params);
	int needed = CHIPS_FOR(glass.width) * CHIPS_FOR(glass.height);

	if (needed > (params_has(params, BACKPACK) ? 2 : MAX_CHIPS))
		errx(BAD_USAGE, "width=%d and height=%d need %d chips, which is too many",
		     glass.width, glass.height, needed);
	if (needed != shape_of(params)->chips)
		errx(BAD_USAGE, "width=%d and height=%d need %d chip(s), not %d%s", glass.width,
		     glass.height, needed, shape_of(params)->chips,
		     params_has(params, BACKPACK) ? "" : format(": %s", cures[needed - 1]));
}
