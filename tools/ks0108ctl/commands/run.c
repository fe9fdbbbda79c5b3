// SPDX-License-Identifier: GPL-2.0-only
/* The run command, which lets another program draw on the panel. */
#include "run/card.h"
#include "run/child.h"
#include "run/lease.h"
#include "run/toolkits.h"

int command_run(const struct options *options)
{
	static struct lease lease;

	if (options->drm && options->depth)
		errx(BAD_USAGE, "with --drm the program chooses the depth, so leave --depth out");
	if (options->drm && options->keep)
		errx(BAD_USAGE, "--keep does not go with --drm, as a card's picture ends with its program");

	lease_prepare(&lease, options);
	child_guard(lease_end, &lease);
	lease_begin(&lease);

	if (options->drm)
		toolkits_use_card(card_number(&lease.fb));
	else
		toolkits_use_framebuffer(lease.fb.path);

	child_start();
	child_exec(options->arguments);
}
