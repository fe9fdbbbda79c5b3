// SPDX-License-Identifier: GPL-2.0-only
/* The framebuffer's depth and size, panning and blanking. */
#include <linux/string.h>

#include "ks0108fb.h"

static const struct ks0108fb_mode {
	u32 bpp;
	struct fb_bitfield red, green, blue;
} ks0108fb_modes[] = {
	{  1, {  0, 1 }, { 0, 1 }, { 0, 1 } },
	{  8, {  0, 8 }, { 0, 8 }, { 0, 8 } },
	{ 16, { 11, 5 }, { 5, 6 }, { 0, 5 } },
	{ 32, { 16, 8 }, { 8, 8 }, { 0, 8 } },
};

/* The buffer has room for the largest mode, so that no change of mode moves a mapped page. */
size_t ks0108fb_buffer_size(const struct ks0108fb *fb)
{
	struct ks0108_rect screen = ks0108_display_screen(fb->display);

	return PAGE_ALIGN(KS0108FB_MAX_SCREENS * screen.x2 * screen.y2 *
			  KS0108FB_MAX_BPP / BITS_PER_BYTE);
}

/* As fbdev requires, round up a value that is too small, and refuse one that is too big. */
int ks0108fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	struct ks0108_rect screen = ks0108_display_screen(fb->display);
	const struct ks0108fb_mode *mode = ks0108fb_modes;
	u32 width = screen.x2, height = screen.y2, most = KS0108FB_MAX_SCREENS * height;
	u32 rows = var->yres_virtual > height ? most : height;

	if (max(var->xres, var->xres_virtual) > width || var->yres > height ||
	    var->yres_virtual > most || var->bits_per_pixel > KS0108FB_MAX_BPP)
		return -EINVAL;

	while (mode->bpp < var->bits_per_pixel)
		mode++;

	*var = (struct fb_var_screeninfo){
		.xres = width,
		.yres = height,
		.xres_virtual = width,
		.yres_virtual = rows,
		.yoffset = var->yoffset <= rows - height ? var->yoffset : 0,
		.bits_per_pixel = mode->bpp,
		.grayscale = mode->bpp == 8,
		.red = mode->red,
		.green = mode->green,
		.blue = mode->blue,
		.activate = var->activate,
	};

	return 0;
}

static void ks0108fb_set_picture(struct ks0108fb *fb)
{
	struct ks0108_picture picture = {
		.pixels = fb->info->screen_buffer + fb->top * fb->info->fix.line_length,
		.bpp = fb->bpp,
		.pitch = fb->info->fix.line_length,
	};

	ks0108_display_set_picture(fb->display, KS0108_BASE, &picture);
}

/* Update the fixed information and the display's picture from info->var, which must be valid. */
void ks0108fb_apply_mode(struct ks0108fb *fb)
{
	const struct fb_var_screeninfo *var = &fb->info->var;
	struct fb_fix_screeninfo *fix = &fb->info->fix;

	fb->bpp = var->bits_per_pixel;
	WRITE_ONCE(fb->top, var->yoffset);
	fb->palette[KS0108FB_WHITE] = GENMASK(min(fb->bpp, 24U) - 1, 0);
	fix->visual = fb->bpp == 1 ? FB_VISUAL_MONO10 : FB_VISUAL_TRUECOLOR;
	fix->line_length = var->xres * fb->bpp / BITS_PER_BYTE;
	fix->smem_len = fix->line_length * var->yres_virtual;
	ks0108fb_set_picture(fb);
}

int ks0108fb_set_par(struct fb_info *info)
{
	struct ks0108fb *fb = info->par;
	bool new_depth = info->var.bits_per_pixel != fb->bpp;
	bool changed = new_depth || info->var.yoffset != fb->top;

	/* The old pixels would be noise in the new format. */
	if (new_depth)
		memset(info->screen_buffer, 0, ks0108fb_buffer_size(fb));
	ks0108fb_apply_mode(fb);
	if (changed)
		ks0108fb_damage_all(fb);

	return 0;
}

/*
 * The fbdev core has already checked the offset. Some programs set the same offset after each
 * frame, so only a change counts as damage.
 */
int ks0108fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108fb *fb = info->par;

	if (var->yoffset != fb->top) {
		WRITE_ONCE(fb->top, var->yoffset);
		ks0108fb_set_picture(fb);
		ks0108fb_damage_all(fb);
	}

	return 0;
}

/* An oops unblanks from atomic context, so only note the change here, and let a flush send it. */
int ks0108fb_blank(int mode, struct fb_info *info)
{
	struct ks0108fb *fb = info->par;

	ks0108_display_blank_base(fb->display, mode != FB_BLANK_UNBLANK);
	ks0108fb_damage_all(fb);

	return 0;
}
