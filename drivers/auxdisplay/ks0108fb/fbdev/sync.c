// SPDX-License-Identifier: GPL-2.0-only
/*
 * EIO from fsync(), and a last close() that keeps to the rate limits.
 *
 * On no kernel does fbdev have an fsync operation for a driver, or show it a
 * struct file. The one error that its fsync() returns is a write-back error on
 * the mapping of the device node, so that is where a failed update is recorded.
 */
#include <linux/fs.h>
#include <linux/major.h>
#include <linux/namei.h>
#include <linux/sched.h>

#include "ks0108fb.h"

static void ks0108fb_sync_publish(struct ks0108fb_sync *sync)
{
	struct address_space *mapping;

	lockdep_assert_held(&sync->lock);
	if (!sync->node.dentry)
		return;

	/* Unlike a disk's, this error ends: recovery repaints all that was missed. */
	mapping = d_inode(sync->node.dentry)->i_mapping;
	if (sync->failed)
		errseq_set(&mapping->wb_err, -EIO);
	else
		WRITE_ONCE(mapping->wb_err, 0);
}

static void ks0108fb_sync_updated(struct ks0108_listener *listener, int result)
{
	struct ks0108fb_sync *sync = container_of(listener, struct ks0108fb_sync, listener);

	spin_lock(&sync->lock);
	sync->failed = result < 0;
	ks0108fb_sync_publish(sync);
	spin_unlock(&sync->lock);
}

/* Each file is told of an error once, so record it anew for each new picture. */
void ks0108fb_sync_remind(struct ks0108fb_sync *sync)
{
	spin_lock(&sync->lock);
	ks0108fb_sync_publish(sync);
	spin_unlock(&sync->lock);
}

struct ks0108_listener *ks0108fb_sync_init(struct ks0108fb_sync *sync)
{
	spin_lock_init(&sync->lock);
	sync->listener.updated = ks0108fb_sync_updated;

	return &sync->listener;
}

void ks0108fb_sync_registered(struct ks0108fb *fb)
{
	fb->sync.listener.number = fb->info->node;
}

static void ks0108fb_sync_swap_node(struct ks0108fb_sync *sync, struct path node)
{
	spin_lock(&sync->lock);
	swap(sync->node, node);
	spin_unlock(&sync->lock);

	if (node.dentry)
		path_put(&node);
}

/* A node that is not devtmpfs's works too, but its fsync() never fails. */
static void ks0108fb_sync_find_node(struct ks0108fb *fb)
{
	struct inode *inode;
	struct path node;
	char name[24];

	snprintf(name, sizeof(name), "/dev/fb%d", fb->info->node);
	if (kern_path(name, LOOKUP_FOLLOW, &node))
		return;

	inode = d_inode(node.dentry);
	if (S_ISCHR(inode->i_mode) && inode->i_rdev == MKDEV(FB_MAJOR, fb->info->node))
		ks0108fb_sync_swap_node(&fb->sync, node);
	else
		path_put(&node);
}

int ks0108fb_open(struct fb_info *info, int user)
{
	struct ks0108fb *fb = info->par;

	if (!user)
		return 0;

	fb->sync.users++;
	if (!fb->sync.node.dentry)
		ks0108fb_sync_find_node(fb);
	ks0108fb_sync_remind(&fb->sync);

	return 0;
}

/*
 * On every kernel, the last close() hurries the flush just as fsync() does, before we
 * hear of it. The one difference is that it holds this lock meanwhile.
 */
void ks0108fb_sync_flushing(struct ks0108fb *fb)
{
	u64 turn;

	if (!mutex_is_locked(&fb->info->lock))
		return;

	turn = ks0108_display_keep_turn(fb->display);
	spin_lock(&fb->sync.lock);
	fb->sync.turn = turn;
	spin_unlock(&fb->sync.lock);
}

/* The picture has gone out early, so hold the caller until it was due. */
static void ks0108fb_sync_wait_turn(struct ks0108fb *fb)
{
	s64 ns;

	spin_lock(&fb->sync.lock);
	ns = fb->sync.turn - ktime_get_mono_fast_ns();
	spin_unlock(&fb->sync.lock);
	if (ns <= 0)
		return;

	/* Others must not wait with it. Its file keeps the framebuffer and the module. */
	unlock_fb_info(fb->info);
	schedule_timeout_killable(nsecs_to_jiffies(ns) + 1);
	lock_fb_info(fb->info);
}

int ks0108fb_release(struct fb_info *info, int user)
{
	struct ks0108fb *fb = info->par;

	if (!user || --fb->sync.users)
		return 0;

	ks0108fb_sync_swap_node(&fb->sync, (struct path){});
	ks0108fb_sync_wait_turn(fb);

	return 0;
}
