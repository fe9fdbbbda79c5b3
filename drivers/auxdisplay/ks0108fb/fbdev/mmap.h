/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108FB_MMAP_H
#define KS0108FB_MMAP_H

#include <linux/mm.h>
#include <linux/mutex.h>

struct fb_info;
struct ks0108fb;

/**
 * struct ks0108fb_mmap - our hook in deferred I/O's mappings, set up under fbdev's mm_lock
 * @theirs: deferred I/O's own operations on a mapping
 * @ours: a copy of @theirs, with our page_mkwrite() and close()
 * @lock: guards @stored
 * @stored: the mapping that was last stored to, or NULL once that is unmapped
 */
struct ks0108fb_mmap {
	const struct vm_operations_struct *theirs;
	struct vm_operations_struct ours;
	struct mutex lock; /* guards the member below */
	struct vm_area_struct *stored;
};

int ks0108fb_mmap(struct fb_info *info, struct vm_area_struct *vma);
void ks0108fb_mmap_collect(struct ks0108fb *fb, struct list_head *pages);
void ks0108fb_mmap_exit(struct ks0108fb *fb);

#endif
