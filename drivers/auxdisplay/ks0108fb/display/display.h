/* SPDX-License-Identifier: GPL-2.0-only */
/* A panel as the front ends see it. */
#ifndef KS0108_DISPLAY_H
#define KS0108_DISPLAY_H

#include <linux/types.h>

#include "picture/frame.h"

struct ks0108_display;

/* A child of the panel's device, for the DRM front end. The parent's data is the display. */
#define KS0108_CARD_NAME	"ks0108-card"

/* The top layer has the glass while it has a picture, and the base has it otherwise. */
enum ks0108_layer {
	KS0108_BASE,
	KS0108_TOP,
	KS0108_LAYERS
};

/**
 * struct ks0108_picture - pixels in a front end's memory
 * @pixels: the top left one, or NULL for no picture
 * @bpp: 1, 8 (grey), 16 (RGB565) or 32 (XRGB8888)
 * @pitch: the bytes from one row to the next
 */
struct ks0108_picture {
	const void *pixels;
	u32 bpp;
	u32 pitch;
};

/**
 * struct ks0108_listener - the base's front end, as far as the display knows it
 * @updated: told after each update whether the panel holds its picture: 0, or -EIO
 * @number: what the tracepoint calls this panel
 */
struct ks0108_listener {
	void (*updated)(struct ks0108_listener *listener, int result);
	int number;
};

/* These are for any context. */
struct ks0108_rect ks0108_display_screen(const struct ks0108_display *display);
void ks0108_display_set_picture(struct ks0108_display *display, enum ks0108_layer layer,
				const struct ks0108_picture *picture);
void ks0108_display_blank_base(struct ks0108_display *display, bool blanked);
bool ks0108_display_damage(struct ks0108_display *display, enum ks0108_layer layer,
			   const struct ks0108_rect *rect);
unsigned long ks0108_display_delay(struct ks0108_display *display, enum ks0108_layer layer);

/* These may sleep. */
void ks0108_display_flush(struct ks0108_display *display, enum ks0108_layer layer);
u64 ks0108_display_keep_turn(struct ks0108_display *display);
void ks0108_display_listen(struct ks0108_display *display, struct ks0108_listener *listener);
void ks0108_display_drop_top(struct ks0108_display *display);

/* For a front end that outlasts the device. Once that is gone, nothing is sent or told. */
struct ks0108_display *ks0108_display_get(struct ks0108_display *display);
void ks0108_display_put(struct ks0108_display *display);

#endif
