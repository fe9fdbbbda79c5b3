/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108FB_SYNC_H
#define KS0108FB_SYNC_H

#include <linux/mutex.h>

#include "display/display.h"

struct ks0108fb;

/**
 * struct ks0108fb_sync - what fsync() and close() need
 * @listener: hears of each update
 * @lock: guards the rest
 * @failed: the last update left a chip without its picture
 * @users: open files
 * @nodes: the device nodes that it may be open through
 * @turn: when a flush that a close() has hurried was due, in ns
 */
struct ks0108fb_sync {
	struct ks0108_listener listener;
	struct mutex lock; /* see above */
	bool failed;
	unsigned int users;
	struct list_head nodes;
	u64 turn;
};

struct ks0108_listener *ks0108fb_sync_init(struct ks0108fb_sync *sync);
void ks0108fb_sync_registered(struct ks0108fb *fb);
void ks0108fb_sync_remind(struct ks0108fb_sync *sync);
void ks0108fb_sync_flushing(struct ks0108fb *fb);

/* These two are called with the framebuffer's lock, and may let go of it meanwhile. */
void ks0108fb_sync_open(struct ks0108fb *fb);
void ks0108fb_sync_release(struct ks0108fb *fb);

#endif
