/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CLAIMS_H
#define CLAIMS_H

#include "boot/tree.h"

/* A device's use of one of the header's GPIOs. */
struct claim {
	unsigned int gpio;
	const char *user;
	const struct line *origin;
	bool muxed;		/* the device sets the pin's function, which gpiolib does not see */
	bool by_panel;
	enum { LEVEL_NONE, LEVEL_LOW, LEVEL_OTHER } level;	/* the level from a gpio= line */
	bool running;		/* a running program has the pin, not a tree or config.txt */
	struct claim *next;
};

#define for_each_claim(each, list)	for (each = (list); each; each = (each)->next)

bool claims_is_header(const struct node *node);
struct claim *claims_find(struct node *root);
void claims_add(struct claim **list, struct claim claim);

#endif
