// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the width and height of a picture in C source. Each tool states them in another place,
 * and a sketch may state other sizes too. So every size that fits the array's length is a
 * candidate, and the best supported one wins.
 */
#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "picture/array.h"

#define MOST_MACROS	256
#define MOST_ADVISED	6
/* Names that share fewer letters than this may do so by chance. */
#define LEAST_ALIKE	3

/* Where a size comes from. Of two that fit, the later in this list wins. */
enum origin { NOWHERE, WIDTH_ALONE, IN_FRONT, IN_COMMENT, FILLS_ROOM, IN_MACROS };

/* A "#define" whose name ends in "width" or "height". */
struct macro {
	const char *name;
	size_t stem;	/* the length of the name without that ending */
	unsigned long value;
};

struct candidate {
	struct array_shape shape;
	enum origin origin;
	size_t alike;	/* how many letters its macro's name and the array's begin with */
	bool near;	/* it is stated between the previous array and this one */
};

struct search {
	const struct array *array;
	enum packing packing;		/* the user's choice */
	struct candidate best;
	struct candidate rival;		/* the best with another size */
	struct candidate stated;	/* the best size in macros, whether or not it fits */
};

static double numbers_for(const struct array *array, const struct array_shape *shape)
{
	if (shape->packing == PACKING_PAGES)
		return (double)shape->width * howmany(shape->height, array->bits) + shape->skip;

	return (double)howmany(shape->width, array->bits) * shape->height + shape->skip;
}

static bool is_same_size(const struct array_shape *one, const struct array_shape *other)
{
	return one->width == other->width && one->height == other->height;
}

static int compare(const struct candidate *one, const struct candidate *other)
{
	return (int)one->origin - (int)other->origin ?: (int)(one->alike - other->alike) ?:
	       one->near - other->near;
}

/* Weigh a @candidate, whose packing is the usual one for its origin. */
static void offer(struct search *search, struct candidate candidate)
{
	struct array_shape *shape = &candidate.shape;
	bool differs;

	shape->packing = search->packing ?: shape->packing;
	if (!shape->width || !shape->height)
		return;
	if (candidate.origin == IN_MACROS && compare(&candidate, &search->stated) > 0)
		search->stated = candidate;
	if (numbers_for(search->array, shape) != search->array->count)
		return;

	differs = !is_same_size(shape, &search->best.shape);
	if (compare(&candidate, &search->best) > 0) {
		if (differs)
			search->rival = search->best;
		search->best = candidate;
	} else if (differs && compare(&candidate, &search->rival) > 0) {
		search->rival = candidate;
	}
}

/* A pair of macros beats any other origin for sure, and so does a likelier name or place. */
static bool is_in_doubt(const struct search *search)
{
	if (search->rival.origin == search->best.origin)
		return !compare(&search->best, &search->rival);

	return search->rival.origin && search->best.origin != IN_MACROS;
}

static bool is_near(const struct array *array, size_t offset)
{
	return offset >= array->from && offset < array->to;
}

static int find_macros(const char *code, const char *ending, struct macro *macros)
{
	int count = 0;

	while (count < MOST_MACROS && (code = strstr(code, "#define"))) {
		size_t length, stem;

		code += strlen("#define");
		code += strspn(code, " \t");
		length = strcspn(code, " \t\r\n");
		stem = length - strlen(ending);
		if (length >= strlen(ending) && !strncasecmp(code + stem, ending, strlen(ending)))
			macros[count++] = (struct macro){
				code, stem,
				strtoul(code + length + strspn(code + length, " \t("), NULL, 10)
			};
	}

	return count;
}

/* Returns the nearest of the @heights that is named like this @width, or NULL. */
static const struct macro *partner_of(const struct macro *width, const struct macro *heights,
				      int count)
{
	const struct macro *best = NULL;

	for (const struct macro *each = heights; each < heights + count; each++)
		if (each->stem == width->stem &&
		    !strncasecmp(each->name, width->name, each->stem) &&
		    (!best || labs(each->name - width->name) < labs(best->name - width->name)))
			best = each;

	return best;
}

/* Returns the height that the array has at this @width, if any does. */
static unsigned long height_at(const struct search *search, unsigned long width)
{
	const struct array *array = search->array;

	if (!width || width > array->count * array->bits)
		return 0;

	return search->packing == PACKING_PAGES ? array->count / width * array->bits :
						  array->count / howmany(width, array->bits);
}

/*
 * XBM has a macro for the width and one for the height, and Marlin's pictures have only the former.
 * Without such a pair, an array may also just fill the @room.
 */
static void offer_macros(struct search *search, const struct array_shape *room)
{
	const struct array *array = search->array;
	struct macro widths[MOST_MACROS], heights[MOST_MACROS];
	int width_count = find_macros(array->code, "width", widths);
	int height_count = find_macros(array->code, "height", heights);

	if (!width_count || !height_count)
		offer(search, (struct candidate){ *room, .origin = FILLS_ROOM });

	for (int n = 0; n < width_count; n++) {
		const struct macro *width = &widths[n];
		const struct macro *partner = partner_of(width, heights, height_count);
		const struct macro *height = partner ?: n < height_count ? &heights[n] : NULL;
		bool near = is_near(array, width->name - array->code);
		size_t alike = 0;

		while (alike < width->stem && !strncasecmp(width->name, array->name, alike + 1))
			alike++;
		alike = alike < LEAST_ALIKE ? 0 : alike;

		if (height)
			offer(search, (struct candidate){
				{ width->value, height->value, PACKING_XBM, 0 },
				IN_MACROS, alike, near
			});
		if (!partner)
			offer(search, (struct candidate){
				{ width->value, height_at(search, width->value), PACKING_GFX, 0 },
				WIDTH_ALONE, alike, near
			});
	}
}

/* image2cpp and others write a size such as 40x12 into a comment, or into the array's name. */
static void offer_comments(struct search *search)
{
	const struct array *array = search->array;

	for (char *at = (char *)array->text + array->from; at < array->text + array->to; at++) {
		struct candidate candidate = { .shape.packing = PACKING_GFX, .origin = IN_COMMENT };

		if (!isdigit((unsigned char)*at))
			continue;
		candidate.shape.width = strtoul(at, &at, 10);
		at += strspn(at, " ");
		if (tolower((unsigned char)*at) == 'x')
			candidate.shape.height = strtoul(at + 1, NULL, 10);
		offer(search, candidate);
		at--;
	}
}

/* The KS0108's Arduino library has the size in the first two numbers, before pages or XBM. */
static void offer_front(struct search *search)
{
	const struct array *array = search->array;
	struct candidate candidate = { { 0, 0, PACKING_PAGES, 2 }, .origin = IN_FRONT };

	if (array->count <= 2)
		return;

	candidate.shape.width = array->numbers[0];
	candidate.shape.height = array->numbers[1];
	offer(search, candidate);
	candidate.shape.packing = PACKING_XBM;
	offer(search, candidate);
}

/* Returns some sizes that fit the array, and are neither very flat nor very tall. */
static const char *sizes_that_fit(const struct search *search)
{
	const struct array *array = search->array;
	struct array_shape shape = { .packing = search->packing };
	const char *list = "";
	int found = 0;

	for (shape.width = MAX_CHIPS * CHIP_DOTS; shape.width && found < MOST_ADVISED;
	     shape.width -= shape.packing == PACKING_PAGES ? 1 : array->bits) {
		shape.height = height_at(search, shape.width);
		if (numbers_for(array, &shape) == array->count &&
		    shape.width <= 8 * shape.height && shape.height <= 4 * shape.width) {
			list = listed(list, format("%lux%lu", shape.width, shape.height));
			found++;
		}
	}

	return found ? format("; its %zu numbers would fit %s", array->count, list) : "";
}

static __noreturn void refuse(const struct input *input, const struct search *search)
{
	const struct array_shape *stated = &search->stated.shape;
	const struct array *array = search->array;
	const char *advice = format("Give the size with --size WxH%s%s", sizes_that_fit(search),
				    array->others);

	if (!stated->width)
		errx(BAD_PICTURE, "%s does not say how large '%s' is.\n%s", input->name,
		     array->name, advice);

	input_check_size(input, stated->width, stated->height);
	input_broken(input, format("it has too %s numbers for the size %lux%lu%s.\n%s",
				   array->count < numbers_for(array, stated) ? "few" : "many",
				   stated->width, stated->height,
				   search->packing ? "" : ", or needs --layout pages", advice));
}

/* The user's --size replaces all others. If the file agrees, it still tells the packing. */
static void impose(struct search *search, const char *size)
{
	int width, height, end = 0;
	struct array_shape shape;

	if (sscanf(size, "%7dx%7d%n", &width, &height, &end) < 2 || size[end] || width < 1 ||
	    height < 1)
		errx(BAD_USAGE, "--size takes WIDTHxHEIGHT in dots, as in 40x12, not '%s'", size);

	shape = (struct array_shape){ width, height, search->best.shape.packing ?: PACKING_XBM, 0 };
	if (is_same_size(&shape, &search->best.shape))
		shape = search->best.shape;
	else if (is_same_size(&shape, &search->rival.shape))
		shape = search->rival.shape;
	*search = (struct search){ .array = search->array, .packing = search->packing };
	offer(search, (struct candidate){ shape, .origin = IN_MACROS });
}

struct array_shape array_shape(const struct input *input, const struct array *array,
			       const struct picture *picture)
{
	struct array_shape room = { picture->room_width, picture->room_height, PACKING_XBM, 0 };
	struct search search = { .array = array, .packing = picture->array.packing };
	struct array_shape *shape = &search.best.shape;

	offer_macros(&search, &room);
	offer_comments(&search);
	offer_front(&search);

	if (picture->array.size)
		impose(&search, picture->array.size);
	if (!search.best.origin)
		refuse(input, &search);
	if (is_in_doubt(&search))
		warnx("%s leaves the size in doubt, and is shown as %lux%lu.\n"
		      "If that looks wrong, add --size %lux%lu", input->name, shape->width,
		      shape->height, search.rival.shape.width, search.rival.shape.height);

	return *shape;
}
