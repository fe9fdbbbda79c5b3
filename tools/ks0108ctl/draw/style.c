// SPDX-License-Identifier: GPL-2.0-only
/* From the options of a command to the font and the size of its text. */
#include "draw/style.h"

#define MAX_SIZE	(MAX_CHIPS * CHIP_DOTS)

static const struct layout *at_scale(struct style *style, int scale)
{
	const struct options *options = style->options;
	struct face_request request = { .scale = scale, .room = style->area.height };
	struct layout *layout = &style->scaled[scale];
	struct face *face;

	if (layout->face)
		return layout;

	if (options->size)
		request.em = parse_number("--size", options->size, 1, MAX_SIZE);
	face = options->font ? face_open(options->font, &request) : face_builtin();
	if (request.em && !face->outline)
		errx(BAD_USAGE, "--size is for a TrueType font; enlarge other fonts with --scale");

	*layout = (struct layout){
		.face = face, .scale = face->outline && !request.em ? 1 : scale,
		.width = style->area.width, .height = style->area.height,
		.align = options->align, .valign = options->valign,
		.overflow = options->overflow, .invert = options->invert,
	};

	return layout;
}

/* Returns the layout in which most text fits. */
const struct layout *style_start(struct style *style, const struct options *options,
				 const struct area *area)
{
	*style = (struct style){ .options = options, .area = *area };

	return at_scale(style, options->scale == SCALE_FIT ? 1 : options->scale);
}

/* With "--scale fit", give @page the largest layout that shows all of it with no word broken. */
void style_fit(struct style *style, struct page *page)
{
	if (style->options->scale != SCALE_FIT)
		return;

	for (int scale = 2; scale <= MAX_SCALE; scale++) {
		const struct layout *smaller = page->layout;
		struct rows rows;

		page->layout = at_scale(style, scale);
		layout_set(page, &rows);
		if (rows.lost || rows.broken ||
		    layout_line_height(page->layout) <= layout_line_height(smaller)) {
			page->layout = smaller;
			return;
		}
	}
}

/* End the program if the area is too small for a single character. */
void style_check_room(const struct style *style, const struct layout *layout)
{
	int width = layout->face->width * layout->scale, height = layout_line_height(layout);

	if (width > layout->width || height > layout->height)
		errx(BAD_USAGE, "a character of %dx%d dots does not fit %s of %dx%d", width, height,
		     style->options->area.width ? "into an area" : "on a panel", layout->width,
		     layout->height);
}
