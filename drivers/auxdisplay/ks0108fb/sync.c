// SPDX-License-Identifier: GPL-2.0-only
/*
 * EIO from fsync(), and a last close() that keeps to the rate limits.
 *
 * fbdev has no fsync operation for a driver, and shows it no struct file. The
 * one error that its fsync() returns is a write-back error on the mapping of
 * the device node, so that is where a failed update is recorded.
 */
#include <linux/fs.h>
#include <linux/major.h>
#include <linux/namei.h>
#include <linux/sched.h>

#include "ks0108fb.h"

static void ks0108fb_sync_publish(struct ks0108fb *fb)
{
	struct address_space *mapping;

	lockdep_assert_held(&fb->lock);
	if (!fb->node.dentry)
		return;

	/* Unlike a disk's, this error ends: recovery repaints all that was missed. */
	mapping = d_inode(fb->node.dentry)->i_mapping;
	if (fb->failed)
		errseq_set(&mapping->wb_err, -EIO);
	else
		WRITE_ONCE(mapping->wb_err, 0);
}

void ks0108fb_sync_result(struct ks0108fb *fb, int result)
{
	spin_lock_irq(&fb->lock);
	fb->failed = result < 0;
	ks0108fb_sync_publish(fb);
	spin_unlock_irq(&fb->lock);
}

/* Each file is told of an error once, so record it anew for each new picture. */
void ks0108fb_sync_remind(struct ks0108fb *fb)
{
	spin_lock_irq(&fb->lock);
	ks0108fb_sync_publish(fb);
	spin_unlock_irq(&fb->lock);
}

static void ks0108fb_sync_swap_node(struct ks0108fb *fb, struct path node)
{
	spin_lock_irq(&fb->lock);
	swap(fb->node, node);
	spin_unlock_irq(&fb->lock);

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
		ks0108fb_sync_swap_node(fb, node);
	else
		path_put(&node);
}

void ks0108fb_sync_open(struct ks0108fb *fb)
{
	fb->users++;
	if (!fb->node.dentry)
		ks0108fb_sync_find_node(fb);
	ks0108fb_sync_remind(fb);
}

/*
 * On every kernel, the last close() hurries the flush just as fsync() does, before we
 * hear of it. The one difference is that it holds this lock meanwhile.
 */
bool ks0108fb_sync_closing(struct ks0108fb *fb)
{
	return mutex_is_locked(&fb->info->lock);
}

/* The picture has gone out early, so hold the caller until it was due. */
static void ks0108fb_sync_wait_turn(struct ks0108fb *fb)
{
	s64 ns;

	spin_lock_irq(&fb->lock);
	ns = fb->turn - ks0108_bus_now();
	spin_unlock_irq(&fb->lock);
	if (ns <= 0)
		return;

	/* Others must not wait with it. Its file keeps the framebuffer and the module. */
	unlock_fb_info(fb->info);
	schedule_timeout_killable(nsecs_to_jiffies(ns) + 1);
	lock_fb_info(fb->info);
}

void ks0108fb_sync_release(struct ks0108fb *fb)
{
	if (--fb->users)
		return;

	ks0108fb_sync_swap_node(fb, (struct path){});
	ks0108fb_sync_wait_turn(fb);
}
