// SPDX-License-Identifier: GPL-2.0-only
/* Another program on the panel. */
#include "run/card.h"
#include "run/child.h"
#include "run/loan.h"
#include "run/toolkits.h"

int command_run(const struct options *options)
{
	static struct loan loan;

	if (options->drm && options->depth)
		errx(BAD_USAGE, "with --drm the program chooses the depth, so leave --depth out");

	loan_prepare(&loan, options);
	child_guard(loan_end, &loan);
	loan_begin(&loan);

	if (options->drm)
		toolkits_use_card(card_number(&loan.fb));
	else
		toolkits_use_framebuffer(loan.fb.path);

	return child_run(options->arguments);
}
