/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108FB_SYNC_H
#define KS0108FB_SYNC_H

#include <linux/mutex.h>

#include "display/display.h"

struct ks0108fb;

/**
 * struct ks0108fb_sync - what fsync() and close() need
 * @listener: receives the result of each update from the display
 * @lock: guards the members below
 * @failed: the last update left a chip without its picture
 * @users: the number of open files
 * @nodes: the device nodes through which the framebuffer may be open
 * @turn: the time at which a flush was due that a close() sent early, in ns
 */
struct ks0108fb_sync {
	struct ks0108_listener listener;
	struct mutex lock; /* guards the members below */
	bool failed;
	unsigned int users;
	struct list_head nodes;
	u64 turn;
};

struct ks0108_listener *ks0108fb_sync_init(struct ks0108fb_sync *sync);
void ks0108fb_sync_registered(struct ks0108fb *fb);
void ks0108fb_sync_remind(struct ks0108fb_sync *sync);
void ks0108fb_sync_flushing(struct ks0108fb *fb);

/* Call these two with the framebuffer's lock held. They may drop it and take it again. */
void ks0108fb_sync_open(struct ks0108fb *fb);
void ks0108fb_sync_release(struct ks0108fb *fb);

#endif
