// SPDX-License-Identifier: GPL-2.0-only
/* Someone else's screen: a framebuffer that can be blanked, and names no backlight. */
#include <linux/fb.h>
#include <linux/module.h>

#define SCREEN_SIDE	64

static u8 screen_pixels[SCREEN_SIDE * SCREEN_SIDE / BITS_PER_BYTE];
static struct fb_info *screen;

static int screen_blank(int mode, struct fb_info *info)
{
	return 0;
}

static const struct fb_ops screen_ops = {
	.owner		= THIS_MODULE,
	.fb_blank	= screen_blank,
	.fb_fillrect	= sys_fillrect,
	.fb_copyarea	= sys_copyarea,
	.fb_imageblit	= sys_imageblit,
};

static int __init screen_init(void)
{
	int ret;

	screen = framebuffer_alloc(0, NULL);
	if (!screen)
		return -ENOMEM;

	screen->fbops = &screen_ops;
	screen->flags = FBINFO_VIRTFB;
	screen->screen_buffer = screen_pixels;
	screen->fix = (struct fb_fix_screeninfo){
		.id = "other",
		.visual = FB_VISUAL_MONO10,
		.line_length = SCREEN_SIDE / BITS_PER_BYTE,
	};
	screen->var = (struct fb_var_screeninfo){
		SCREEN_SIDE, SCREEN_SIDE, SCREEN_SIDE, SCREEN_SIDE, .bits_per_pixel = 1
	};

	ret = register_framebuffer(screen);
	if (ret)
		framebuffer_release(screen);

	return ret;
}
module_init(screen_init);

static void __exit screen_exit(void)
{
	unregister_framebuffer(screen);
	framebuffer_release(screen);
}
module_exit(screen_exit);

MODULE_DESCRIPTION("A second screen for the tests of ks0108fb");
MODULE_LICENSE("GPL");
