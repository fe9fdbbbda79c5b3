// SPDX-License-Identifier: GPL-2.0-only
/* Reading a compiled device tree or overlay, with libfdt. */
#include <libfdt.h>
#include <stdlib.h>

#include "boot/tree.h"

#define MAX_DEPTH	32

static void unflatten(struct node *node, const void *blob, int offset, const struct line *origin,
		      int depth)
{
	const char *name;
	int at, size;

	fdt_for_each_property_offset(at, blob, offset) {
		const void *data = fdt_getprop_by_offset(blob, at, &name, &size);

		prop_set(node, name, data, size, origin);
	}

	if (depth < MAX_DEPTH)
		fdt_for_each_subnode(at, blob, offset)
			unflatten(node_add(node, fdt_get_name(blob, at, NULL)), blob, at, origin,
				  depth + 1);
}

struct node *tree_from_file(const char *path, const struct line *origin)
{
	size_t size;
	char *blob = file_read(path, &size);
	struct node *root = NULL;

	if (blob && size >= sizeof(struct fdt_header) && !fdt_check_full(blob, size)) {
		root = node_add(NULL, "");
		unflatten(root, blob, 0, origin, 0);
	}
	free(blob);

	return root;
}
