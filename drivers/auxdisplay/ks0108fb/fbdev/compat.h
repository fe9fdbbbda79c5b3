/* SPDX-License-Identifier: GPL-2.0-only */
/* Workarounds for what deferred I/O gets wrong in some kernel versions. */
#ifndef KS0108FB_COMPAT_H
#define KS0108FB_COMPAT_H

#include <linux/fb.h>
#include <linux/pagemap.h>
#include <linux/rmap.h>
#include <linux/version.h>

/*
 * From 6.15 on, deferred I/O write-protects a page without holding the page's lock. A fault that is
 * still under way then makes the page writable again, and no later store is seen. So protect the
 * page once more, with the lock held.
 */
static inline void ks0108_protect_again(struct address_space *mapping,
					struct fb_deferred_io_pageref *pageref)
{
#if KERNEL_VERSION(6, 15, 0) <= LINUX_VERSION_CODE
	lock_page(pageref->page);
	mapping_wrprotect_range(mapping, pageref->offset >> PAGE_SHIFT,
				page_to_pfn(pageref->page), 1);
	unlock_page(pageref->page);
#endif
}

/*
 * Before 6.15, deferred I/O leaves the mapping pointer set on pages that were only read, or that
 * were mapped in another mode. Clear the pointer before the page is freed.
 */
static inline void ks0108_disown_page(struct page *page)
{
	page_folio(page)->mapping = NULL;
}

#endif
