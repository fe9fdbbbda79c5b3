/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108FB_H
#define KS0108FB_H

#include <linux/fb.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/path.h>
#include <linux/sizes.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "frame.h"
#include "panel.h"

#define KS0108FB_NAME		"ks0108fb"

/* The console's 16 colours, then black and white. */
#define KS0108FB_COLOURS	16
#define KS0108FB_BLACK		KS0108FB_COLOURS
#define KS0108FB_WHITE		(KS0108FB_COLOURS + 1)

/**
 * struct ks0108fb - one panel
 * @info: the framebuffer, whose private data this is
 * @registered: @info is registered
 * @pinned: the device is gone, and this holds a reference to the module
 * @defio: deferred I/O
 * @defio_vm_ops: deferred I/O's own operations on a mapping
 * @vm_ops: the same, with our page_mkwrite()
 * @mapping: that of the latest store
 * @palette: fbcon's colours as pixels
 * @glyphs: fbcon's scratch space; enough for its largest glyph, 64x128
 * @vdd: the supply, or NULL
 * @reset: /RST, or NULL
 * @backlight: the backlight, or NULL
 * @wq: runs @flush and @care
 * @flush: sends the damage
 * @care: checks and refreshes the panel
 * @panic: draws after a panic
 * @max_fps: the most flushes a second
 * @refresh_ms: the time for a refresh of all RAM, or 0
 * @lock: guards the following, down to @turn. fbcon draws in any context.
 * @format: the current mode
 * @damage: what was drawn since the last flush
 * @blanked: the display is to be off
 * @next_flush: when a flush may next start, in ns
 * @failed: the last update left a chip without its picture
 * @node: the device node while it is open, for sync.c
 * @turn: when a flush that a close() has hurried was due, in ns
 * @users: open files, under the lock of @info
 * @mutex: guards the rest
 * @running: the panel is powered and ours. Open files outlast that.
 * @state: what sysfs was last told
 * @refresh_chosen: a user has set @refresh_ms
 * @panel: the chips
 * @columns: the picture on the glass
 * @last_flush_ns: how long the last flush took
 * @refresh_at: when the next page is refreshed, in jiffies
 * @flushes: flushes so far
 * @plan_ns: time spent converting and planning
 * @bus_ns: time spent on the bus
 */
struct ks0108fb {
	struct fb_info *info;
	bool registered;
	bool pinned;
	struct fb_deferred_io defio;
	const struct vm_operations_struct *defio_vm_ops;
	struct vm_operations_struct vm_ops;
	struct address_space *mapping;
	u32 palette[KS0108FB_WHITE + 1];
	u8 glyphs[SZ_1K];

	struct regulator *vdd;
	struct gpio_desc *reset;
	struct backlight_device *backlight;

	struct workqueue_struct *wq;
	struct work_struct flush;
	struct delayed_work care;
	struct notifier_block panic;
	unsigned int max_fps;
	unsigned int refresh_ms;

	spinlock_t lock; /* see above */
	struct ks0108_format format;
	struct ks0108_rect damage;
	bool blanked;
	u64 next_flush;
	bool failed;
	struct path node;
	u64 turn;
	unsigned int users;

	struct mutex mutex; /* see above */
	bool running;
	const char *state;
	bool refresh_chosen;
	struct ks0108_panel panel;
	u64 columns[KS0108_MAX_CHIPS * KS0108_COLUMNS];
	u64 last_flush_ns;
	unsigned long refresh_at;
	u64 flushes;
	u64 plan_ns;
	u64 bus_ns;
};

/* fbdev.c */
struct ks0108fb *ks0108fb_alloc(struct device *dev, const struct ks0108_format *format);
int ks0108fb_register(struct ks0108fb *fb);

/* flush.c */
int ks0108fb_flush_init(struct ks0108fb *fb);
void ks0108fb_flush_exit(struct ks0108fb *fb);
void ks0108fb_flush_start(struct ks0108fb *fb);
void ks0108fb_flush_stop(struct ks0108fb *fb);
unsigned long ks0108fb_flush_delay(struct ks0108fb *fb);
void ks0108fb_damage(struct ks0108fb *fb, const struct ks0108_rect *rect, unsigned long settle);
void ks0108fb_damage_all(struct ks0108fb *fb);
void ks0108fb_set_refresh(struct ks0108fb *fb, unsigned int ms);

/* sync.c */
void ks0108fb_sync_open(struct ks0108fb *fb);
void ks0108fb_sync_release(struct ks0108fb *fb);
bool ks0108fb_sync_closing(struct ks0108fb *fb);
void ks0108fb_sync_result(struct ks0108fb *fb, int result);
void ks0108fb_sync_remind(struct ks0108fb *fb);

/* sysfs.c */
extern const struct attribute_group *ks0108fb_groups[];
void ks0108fb_notify_state(struct ks0108fb *fb);
int ks0108fb_debugfs_init(struct ks0108fb *fb);

#endif
