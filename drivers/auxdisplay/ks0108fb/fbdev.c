// SPDX-License-Identifier: GPL-2.0-only
/* What programs and fbcon see: a framebuffer in memory, whose changes become damage. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "ks0108fb.h"

#define KS0108FB_MAX_BPP	32

/* fbcon scrolls a line at a time. A flush in the midst could not scroll in hardware. */
#define KS0108FB_CONSOLE_SETTLE	1

static const struct ks0108fb_mode {
	u32 bpp;
	struct fb_bitfield red, green, blue;
} ks0108fb_modes[] = {
	{  1, {  0, 1 }, { 0, 1 }, { 0, 1 } },
	{  8, {  0, 8 }, { 0, 8 }, { 0, 8 } },
	{ 16, { 11, 5 }, { 5, 6 }, { 0, 5 } },
	{ 32, { 16, 8 }, { 8, 8 }, { 0, 8 } },
};

/* Room for the deepest mode, so that no change of mode moves a mapped page. */
static size_t ks0108fb_buffer_size(const struct ks0108fb *fb)
{
	return PAGE_ALIGN(fb->format.chips * KS0108_COLUMNS * KS0108_ROWS *
			  KS0108FB_MAX_BPP / BITS_PER_BYTE);
}

/* fbdev's rule: round up what is too small, refuse what is too big. */
static int ks0108fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	u32 width = ks0108_frame_width(&fb->format), height = ks0108_frame_height(&fb->format);
	const struct ks0108fb_mode *mode = ks0108fb_modes;

	if (max(var->xres, var->xres_virtual) > width ||
	    max(var->yres, var->yres_virtual) > height || var->bits_per_pixel > KS0108FB_MAX_BPP)
		return -EINVAL;

	while (mode->bpp < var->bits_per_pixel)
		mode++;

	*var = (struct fb_var_screeninfo){
		.xres = width,
		.yres = height,
		.xres_virtual = width,
		.yres_virtual = height,
		.bits_per_pixel = mode->bpp,
		.grayscale = mode->bpp == 8,
		.red = mode->red,
		.green = mode->green,
		.blue = mode->blue,
		.activate = var->activate,
	};

	return 0;
}

static void ks0108fb_set_fix(struct ks0108fb *fb)
{
	struct fb_fix_screeninfo *fix = &fb->info->fix;

	fix->visual = fb->format.bpp == 1 ? FB_VISUAL_MONO10 : FB_VISUAL_TRUECOLOR;
	fix->line_length = ks0108_frame_pitch(&fb->format);
	fix->smem_len = fix->line_length * ks0108_frame_height(&fb->format);
	fb->palette[KS0108FB_WHITE] = GENMASK(min(fb->format.bpp, 24U) - 1, 0);
}

static int ks0108fb_set_par(struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	unsigned long flags;

	if (info->var.bits_per_pixel == fb->format.bpp)
		return 0;

	/* The old pixels would be noise in the new format. */
	memset(info->screen_buffer, 0, ks0108fb_buffer_size(fb));
	spin_lock_irqsave(&fb->lock, flags);
	fb->format.bpp = info->var.bits_per_pixel;
	spin_unlock_irqrestore(&fb->lock, flags);
	ks0108fb_set_fix(fb);
	ks0108fb_damage_all(fb);

	return 0;
}

/* Only fbcon draws by the palette, and text is illegible on a dither. */
static int ks0108fb_setcolreg(u32 regno, u32 red, u32 green, u32 blue, u32 transp,
			      struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	bool light = ks0108_luminance(red >> 8, green >> 8, blue >> 8) >= KS0108_HALF_BRIGHT;

	if (regno >= KS0108FB_COLOURS)
		return -EINVAL;

	fb->palette[regno] = fb->palette[light ? KS0108FB_WHITE : KS0108FB_BLACK];
	return 0;
}

/* An oops unblanks from atomic context, so leave the work to a flush. */
static int ks0108fb_blank(int mode, struct fb_info *info)
{
	struct ks0108fb *fb = info->par;

	WRITE_ONCE(fb->blanked, mode != FB_BLANK_UNBLANK);
	ks0108fb_damage_all(fb);

	return 0;
}

/* The core lets only offset 0 through, which some programs set after each frame. */
static int ks0108fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	return 0;
}

static ssize_t ks0108fb_read(struct fb_info *info, char __user *buf, size_t count, loff_t *ppos)
{
	return simple_read_from_buffer(buf, count, ppos, info->screen_buffer,
				       READ_ONCE(info->fix.smem_len));
}

/* Not fb_sys_write(): that ends a long file with EFBIG, and zeroes pixels on a bad pointer. */
static ssize_t ks0108fb_write(struct fb_info *info, const char __user *buf, size_t count,
			      loff_t *ppos)
{
	u32 pitch = READ_ONCE(info->fix.line_length), size = pitch * info->var.yres;
	struct ks0108_rect rect = { .x2 = info->var.xres };
	u32 offset;
	void *data;

	if (!count)
		return 0;
	if (*ppos < 0 || *ppos >= size)
		return -ENOSPC;

	offset = *ppos;
	count = min_t(size_t, count, size - offset);
	data = vmemdup_user(buf, count);
	if (IS_ERR(data))
		return PTR_ERR(data);
	memcpy(info->screen_buffer + offset, data, count);
	kvfree(data);
	*ppos += count;

	rect.y1 = offset / pitch;
	rect.y2 = DIV_ROUND_UP(offset + count, pitch);
	ks0108fb_sync_remind(info->par);
	ks0108fb_damage(info->par, &rect, 0);

	return count;
}

/* The sys_*() helpers do not clip. */
static bool ks0108fb_fits(const struct fb_info *info, u32 x, u32 y, u32 width, u32 height)
{
	return x < info->var.xres && width <= info->var.xres - x &&
	       y < info->var.yres && height <= info->var.yres - y;
}

static void ks0108fb_drawn(struct fb_info *info, u32 x, u32 y, u32 width, u32 height)
{
	struct ks0108_rect rect = { x, y, x + width, y + height };

	ks0108fb_damage(info->par, &rect, KS0108FB_CONSOLE_SETTLE);
}

static void ks0108fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	if (!ks0108fb_fits(info, rect->dx, rect->dy, rect->width, rect->height))
		return;

	sys_fillrect(info, rect);
	ks0108fb_drawn(info, rect->dx, rect->dy, rect->width, rect->height);
}

static void ks0108fb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	if (!ks0108fb_fits(info, area->sx, area->sy, area->width, area->height) ||
	    !ks0108fb_fits(info, area->dx, area->dy, area->width, area->height))
		return;

	sys_copyarea(info, area);
	ks0108fb_drawn(info, area->dx, area->dy, area->width, area->height);
}

static void ks0108fb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct ks0108fb *fb = info->par;
	struct fb_image glyphs = *image;

	if (!ks0108fb_fits(info, image->dx, image->dy, image->width, image->height))
		return;

	/* Blue on black is two shades of black: draw text in its background's opposite. */
	if (info->fix.visual == FB_VISUAL_TRUECOLOR && image->depth == 1 &&
	    image->fg_color != image->bg_color)
		glyphs.fg_color = fb->palette[image->bg_color] ? KS0108FB_BLACK : KS0108FB_WHITE;

	sys_imageblit(info, &glyphs);
	ks0108fb_drawn(info, image->dx, image->dy, image->width, image->height);
}

/* Deferred I/O waits a set delay after the first store. Set it to the one that is due. */
static vm_fault_t ks0108fb_page_mkwrite(struct vm_fault *vmf)
{
	struct ks0108fb *fb = container_of(vmf->vma->vm_ops, struct ks0108fb, vm_ops);

	WRITE_ONCE(fb->mapping, vmf->vma->vm_file->f_mapping);
	/* At least a jiffy, for the program to finish its picture. */
	WRITE_ONCE(fb->defio.delay, max(ks0108fb_flush_delay(fb), 1UL));
	ks0108fb_sync_remind(fb);

	return fb->defio_vm_ops->page_mkwrite(vmf);
}

static int ks0108fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ks0108fb *fb = info->par;
	int ret;

	ret = fb_deferred_io_mmap(info, vma);
	if (ret)
		return ret;

	if (!fb->defio_vm_ops) {
		fb->defio_vm_ops = vma->vm_ops;
		fb->vm_ops = *vma->vm_ops;
		fb->vm_ops.page_mkwrite = ks0108fb_page_mkwrite;
	}
	vma->vm_ops = &fb->vm_ops;

	return 0;
}

static int ks0108fb_open(struct fb_info *info, int user)
{
	if (user)
		ks0108fb_sync_open(info->par);

	return 0;
}

static int ks0108fb_release(struct fb_info *info, int user)
{
	if (user)
		ks0108fb_sync_release(info->par);

	return 0;
}

/* Not devm: files and mappings can outlast the device. */
static void ks0108fb_destroy(struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	bool pinned = fb->pinned;
	size_t offset;

	ks0108fb_flush_exit(fb);

	for (offset = 0; offset < ks0108fb_buffer_size(fb); offset += PAGE_SIZE)
		ks0108_disown_page(vmalloc_to_page(info->screen_buffer + offset));

	fb_dealloc_cmap(&info->cmap);
	vfree(info->screen_buffer);
	framebuffer_release(info);
	if (pinned)
		module_put(THIS_MODULE);
}

static const struct fb_ops ks0108fb_ops = {
	.owner		= THIS_MODULE,
	.fb_open	= ks0108fb_open,
	.fb_release	= ks0108fb_release,
	.fb_read	= ks0108fb_read,
	.fb_write	= ks0108fb_write,
	.fb_mmap	= ks0108fb_mmap,
	.fb_check_var	= ks0108fb_check_var,
	.fb_set_par	= ks0108fb_set_par,
	.fb_setcolreg	= ks0108fb_setcolreg,
	.fb_blank	= ks0108fb_blank,
	.fb_pan_display	= ks0108fb_pan_display,
	.fb_fillrect	= ks0108fb_fillrect,
	.fb_copyarea	= ks0108fb_copyarea,
	.fb_imageblit	= ks0108fb_imageblit,
	.fb_destroy	= ks0108fb_destroy,
};

static void ks0108fb_put(void *data)
{
	struct ks0108fb *fb = data;

	/* The last close() lets go of the module before it has us destroy the framebuffer. */
	fb->pinned = try_module_get(THIS_MODULE);
	if (fb->registered)
		unregister_framebuffer(fb->info);
	else
		ks0108fb_destroy(fb->info);
}

/**
 * ks0108fb_alloc() - make a framebuffer
 * @dev: its device, whose reference to it is dropped by devres
 * @format: a valid format
 *
 * Return: the panel's state, or NULL if memory ran out.
 */
struct ks0108fb *ks0108fb_alloc(struct device *dev, const struct ks0108_format *format)
{
	struct fb_info *info = framebuffer_alloc(sizeof(struct ks0108fb), dev);
	struct ks0108fb *fb;

	if (!info)
		return NULL;

	fb = info->par;
	fb->info = info;
	fb->format = *format;

	strscpy(info->fix.id, KS0108FB_NAME, sizeof(info->fix.id));
	info->fix.type = FB_TYPE_PACKED_PIXELS;
	info->fbops = &ks0108fb_ops;
	info->flags = FBINFO_VIRTFB | FBINFO_READS_FAST;
	info->skip_vt_switch = true;
	info->pseudo_palette = fb->palette;
	/* The core's own would be larger than all the rest of our state. */
	info->pixmap = (struct fb_pixmap){
		.addr = fb->glyphs,
		.size = sizeof(fb->glyphs),
		.buf_align = 1,
		.scan_align = 1,
		.flags = FB_PIXMAP_SYSTEM,
	};
	info->var.bits_per_pixel = format->bpp;
	ks0108fb_check_var(&info->var, info);

	/* Deferred I/O sizes its tables by smem_len, once. */
	info->fix.smem_len = ks0108fb_buffer_size(fb);
	info->screen_buffer = vzalloc(info->fix.smem_len);
	if (!info->screen_buffer)
		goto release;
	if (fb_alloc_cmap(&info->cmap, KS0108FB_COLOURS, 0))
		goto free_buffer;
	if (ks0108fb_flush_init(fb))
		goto free_cmap;
	ks0108fb_set_fix(fb);

	return devm_add_action_or_reset(dev, ks0108fb_put, fb) ? NULL : fb;

free_cmap:
	fb_dealloc_cmap(&info->cmap);
free_buffer:
	vfree(info->screen_buffer);
release:
	framebuffer_release(info);
	return NULL;
}

int ks0108fb_register(struct ks0108fb *fb)
{
	int ret = register_framebuffer(fb->info);

	/* If only fbcon's take-over failed, the framebuffer is registered all the same. */
	fb->registered = refcount_read(&fb->info->count);

	return ret;
}
