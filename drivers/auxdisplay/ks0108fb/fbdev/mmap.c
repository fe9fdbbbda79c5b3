// SPDX-License-Identifier: GPL-2.0-only
/* Drawing through mmap(): turning stores into damage, where deferred I/O alone falls short. */
#include <linux/vmalloc.h>

#include "compat.h"
#include "ks0108fb.h"

/*
 * If the page at @offset is shown, damage the whole screen. A program often stores to the next page
 * too before the flush, and the planner sends only the bytes that really changed.
 */
static void ks0108fb_mmap_damage(struct ks0108fb *fb, unsigned long offset)
{
	struct ks0108_rect screen = ks0108_display_screen(fb->display);
	u32 pitch = READ_ONCE(fb->info->fix.line_length);
	struct ks0108_rect page = {
		.y1 = offset / pitch,
		.y2 = DIV_ROUND_UP(offset + PAGE_SIZE, pitch),
	};

	if (ks0108fb_to_screen(fb, &page))
		ks0108_display_damage(fb->display, KS0108_BASE, &screen);
}

/*
 * Deferred I/O flushes a set delay after the first store, and no kernel tells a driver of that
 * store. So intercept the page fault, and set the delay to what the rate limits ask for now.
 */
static vm_fault_t ks0108fb_page_mkwrite(struct vm_fault *vmf)
{
	struct ks0108fb *fb = container_of(vmf->vma->vm_ops, struct ks0108fb, mmap.ours);

	mutex_lock(&fb->mmap.lock);
	fb->mmap.stored = vmf->vma;
	mutex_unlock(&fb->mmap.lock);

	/* Wait at least a jiffy, so that the program can finish its picture. */
	WRITE_ONCE(fb->defio.delay, max(ks0108_display_delay(fb->display, KS0108_BASE), 1UL));
	ks0108fb_sync_remind(&fb->sync);
	ks0108fb_mmap_damage(fb, vmf->pgoff << PAGE_SHIFT);

	return fb->mmap.theirs->page_mkwrite(vmf);
}

/*
 * Forget a mapping that is going away. A mapping holds its file, and so its device node, until
 * after this call, which lets ks0108fb_mmap_collect() use them safely.
 */
static void ks0108fb_vm_close(struct vm_area_struct *vma)
{
	struct ks0108fb_mmap *mmap = container_of(vma->vm_ops, struct ks0108fb_mmap, ours);

	mutex_lock(&mmap->lock);
	if (mmap->stored == vma)
		mmap->stored = NULL;
	mutex_unlock(&mmap->lock);

	if (mmap->theirs->close)
		mmap->theirs->close(vma);
}

int ks0108fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ks0108fb *fb = info->par;
	struct ks0108fb_mmap *mmap = &fb->mmap;
	int ret;

	ret = fb_deferred_io_mmap(info, vma);
	if (ret)
		return ret;

	if (!mmap->theirs) {
		mmap->theirs = vma->vm_ops;
		mmap->ours = *vma->vm_ops;
		mmap->ours.page_mkwrite = ks0108fb_page_mkwrite;
		mmap->ours.close = ks0108fb_vm_close;
	}
	vma->vm_ops = &mmap->ours;

	return 0;
}

/*
 * Damage the pages that deferred I/O has collected. Each was damaged at its fault already, but
 * another flush may have come between that fault and the last store to the page.
 */
void ks0108fb_mmap_collect(struct ks0108fb *fb, struct list_head *pages)
{
	struct fb_deferred_io_pageref *pageref;

	mutex_lock(&fb->mmap.lock);
	list_for_each_entry(pageref, pages, list) {
		if (fb->mmap.stored)
			ks0108_protect_again(fb->mmap.stored->vm_file->f_mapping, pageref);
		ks0108fb_mmap_damage(fb, pageref->offset);
	}
	mutex_unlock(&fb->mmap.lock);
}

void ks0108fb_mmap_exit(struct ks0108fb *fb)
{
	size_t offset;

	for (offset = 0; offset < ks0108fb_buffer_size(fb); offset += PAGE_SIZE)
		ks0108_disown_page(vmalloc_to_page(fb->info->screen_buffer + offset));
}
