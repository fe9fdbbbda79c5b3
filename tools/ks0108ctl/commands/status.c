// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <string.h>

#include "draw/fb.h"

int command_status(const struct options *options)
{
	static const char *const names[] = {
		"state", "timeouts", "recoveries", "max_fps", "refresh_ms", "dither"
	};
	char path[32], text[32];
	int status = OK;
	struct fb fb;

	fb_open(&fb, options->device, O_RDONLY);
	printf("device: %s\nmode: %ux%u, %u bpp\n", fb.path, fb.var.xres, fb.var.yres,
	       fb.var.bits_per_pixel);

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		snprintf(path, sizeof(path), "device/%s", names[i]);
		fb_attribute(fb.number, path, text, sizeof(text));
		printf("%s: %s\n", names[i], text);
		if (!strcmp(text, "not answering"))
			status = PANEL_FAULT;
	}

	return status;
}
