// SPDX-License-Identifier: GPL-2.0-only
/* A framebuffer for KS0108 graphic LCDs on GPIO lines: probing and power. */
#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/regulator/consumer.h>

#include "ks0108fb.h"
#include "props.h"

/* The data sheet asks for 1 us once the supply is up; leave that time to settle. */
#define KS0108FB_RESET_US	1000

static int ks0108fb_power_on(struct ks0108fb *fb)
{
	int ret = fb->vdd ? regulator_enable(fb->vdd) : 0;

	if (ret)
		return ret;

	fsleep(KS0108FB_RESET_US);
	gpiod_set_value_cansleep(fb->reset, 0);

	return 0;
}

static void ks0108fb_power_off(void *data)
{
	struct ks0108fb *fb = data;

	/* A resume may have failed, or a shutdown come first. */
	if (!fb->running)
		return;

	ks0108fb_flush_stop(fb);
	gpiod_set_value_cansleep(fb->reset, 1);
	if (fb->vdd)
		regulator_disable(fb->vdd);
}

static int ks0108fb_claim_power(struct device *dev, struct ks0108fb *fb)
{
	fb->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(fb->reset))
		return dev_err_probe(dev, PTR_ERR(fb->reset), "reset-gpios cannot be had\n");

	fb->vdd = devm_regulator_get_optional(dev, "vdd");
	if (PTR_ERR(fb->vdd) == -ENODEV)
		fb->vdd = NULL;
	else if (IS_ERR(fb->vdd))
		return dev_err_probe(dev, PTR_ERR(fb->vdd), "vdd-supply cannot be had\n");

	fb->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(fb->backlight))
		return dev_err_probe(dev, PTR_ERR(fb->backlight), "backlight cannot be had\n");

	return 0;
}

static int ks0108fb_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ks0108_format format;
	struct ks0108fb *fb;
	int ret;

	ret = ks0108_read_format(dev, &format);
	if (ret)
		return ret;

	fb = ks0108fb_alloc(dev, &format);
	if (!fb)
		return -ENOMEM;
	platform_set_drvdata(pdev, fb);

	ret = ks0108_claim_panel(dev, format.chips, &fb->panel);
	if (ret)
		return ret;

	ret = ks0108fb_claim_power(dev, fb);
	if (ret)
		return ret;

	ret = ks0108fb_debugfs_init(fb);
	if (ret)
		return ret;

	ret = ks0108fb_power_on(fb);
	if (ret)
		return dev_err_probe(dev, ret, "vdd-supply cannot be switched on\n");

	ks0108_panel_detect(&fb->panel);
	ks0108fb_flush_start(fb);
	ret = devm_add_action_or_reset(dev, ks0108fb_power_off, fb);
	if (ret)
		return ret;

	ret = ks0108fb_register(fb);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the framebuffer\n");

	dev_info(dev, "fb%d: %ux%u, %s\n", fb->info->node, fb->info->var.xres, fb->info->var.yres,
		 !fb->panel.readable ? "write-only" :
		 ks0108_panel_is_timed(&fb->panel) ? "timed" : "polling");

	return 0;
}

static void ks0108fb_shutdown(struct platform_device *pdev)
{
	ks0108fb_power_off(platform_get_drvdata(pdev));
}

/* Drawing goes on into memory meanwhile, so fbdev need not be told. */
static int ks0108fb_suspend(struct device *dev)
{
	ks0108fb_power_off(dev_get_drvdata(dev));

	return 0;
}

static int ks0108fb_resume(struct device *dev)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);
	int ret = ks0108fb_power_on(fb);

	if (!ret)
		ks0108fb_flush_start(fb);

	return ret;
}

static DEFINE_SIMPLE_DEV_PM_OPS(ks0108fb_pm_ops, ks0108fb_suspend, ks0108fb_resume);

static const struct of_device_id ks0108fb_of_match[] = {
	{ .compatible = "samsung,ks0108" },
	{ }
};
MODULE_DEVICE_TABLE(of, ks0108fb_of_match);

static struct platform_driver ks0108fb_driver = {
	.probe = ks0108fb_probe,
	.shutdown = ks0108fb_shutdown,
	.driver = {
		.name = KS0108FB_NAME,
		.of_match_table = ks0108fb_of_match,
		.dev_groups = ks0108fb_groups,
		.pm = pm_sleep_ptr(&ks0108fb_pm_ops),
	},
};
module_platform_driver(ks0108fb_driver);

MODULE_DESCRIPTION("Framebuffer for KS0108 graphic LCDs on GPIO lines");
MODULE_LICENSE("GPL");
