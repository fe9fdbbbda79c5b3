// SPDX-License-Identifier: GPL-2.0-only
/*
 * The DRM front end: a card with one fixed mode. It binds to a child device that each panel
 * creates. No module alias matches that device, so this module is never loaded automatically.
 */
#include <linux/module.h>
#include <linux/platform_device.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>

#include "card.h"
#include "compat.h"

/* The refresh rate that clients are told. It is the same as the default of max_fps. */
#define KS0108_MODE_HZ	30

static enum drm_mode_status ks0108_crtc_mode_valid(struct drm_crtc *crtc,
						   const struct drm_display_mode *mode)
{
	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &to_ks0108_card(crtc->dev)->mode);
}

/* Refuse an enabled CRTC without a plane, so that removing a client's buffer disables the CRTC. */
static int ks0108_crtc_check(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	struct drm_crtc_state *state = drm_atomic_get_new_crtc_state(commit, crtc);

	return state->enable && !state->plane_mask ? -EINVAL : 0;
}

static void ks0108_crtc_disable(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	/* Keep the picture if this commit enables the CRTC again, or the console would flash up. */
	if (!drm_atomic_get_new_crtc_state(commit, crtc)->active)
		ks0108_display_drop_top(to_ks0108_card(crtc->dev)->display);
}

static const struct drm_crtc_helper_funcs ks0108_crtc_helper_funcs = {
	.mode_valid = ks0108_crtc_mode_valid,
	.atomic_check = ks0108_crtc_check,
	.atomic_disable = ks0108_crtc_disable,
};

static const struct drm_crtc_funcs ks0108_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

static int ks0108_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector,
						    &to_ks0108_card(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs ks0108_connector_helper_funcs = {
	.get_modes = ks0108_connector_get_modes,
};

static const struct drm_connector_funcs ks0108_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

static const struct drm_mode_config_funcs ks0108_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

/* This variant of the commit tail updates the plane only while the CRTC is on. */
static const struct drm_mode_config_helper_funcs ks0108_mode_config_helper_funcs = {
	.atomic_commit_tail = drm_atomic_helper_commit_tail_rpm,
};

static int ks0108_card_init_output(struct ks0108_card *card)
{
	struct drm_device *drm = &card->drm;
	int ret;

	ret = drmm_crtc_init_with_planes(drm, &card->crtc, &card->plane, NULL, &ks0108_crtc_funcs,
					 NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&card->crtc, &ks0108_crtc_helper_funcs);

	ret = drmm_encoder_init(drm, &card->encoder, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (ret)
		return ret;
	card->encoder.possible_crtcs = drm_crtc_mask(&card->crtc);

	ret = drmm_connector_init(drm, &card->connector, &ks0108_connector_funcs,
				  DRM_MODE_CONNECTOR_DPI, NULL);
	if (ret)
		return ret;
	drm_connector_helper_add(&card->connector, &ks0108_connector_helper_funcs);

	return drm_connector_attach_encoder(&card->connector, &card->encoder);
}

static int ks0108_card_init(struct ks0108_card *card)
{
	struct ks0108_rect screen = ks0108_display_screen(card->display);
	struct drm_mode_config *config = &card->drm.mode_config;
	int ret;

	/* Panels have dots of many sizes, so the size in mm is not known and is given as 0. */
	card->mode = (struct drm_display_mode){
		DRM_MODE_INIT(KS0108_MODE_HZ, screen.x2, screen.y2, 0, 0)
	};

	ret = drmm_mode_config_init(&card->drm);
	if (ret)
		return ret;

	config->min_width = 1;
	config->min_height = 1;
	config->max_width = DRM_SHADOW_PLANE_MAX_WIDTH;
	config->max_height = DRM_SHADOW_PLANE_MAX_HEIGHT;
	config->preferred_depth = 24;
	config->funcs = &ks0108_mode_config_funcs;
	config->helper_private = &ks0108_mode_config_helper_funcs;

	ret = ks0108_plane_init(card) ?: ks0108_card_init_output(card);
	if (ret)
		return ret;

	/* This helper cannot report that memory ran out, so check the states after it. */
	drm_mode_config_reset(&card->drm);

	return card->plane.state && card->crtc.state && card->connector.state ? 0 : -ENOMEM;
}

static void ks0108_card_off_work(struct work_struct *work)
{
	drm_atomic_helper_shutdown(&container_of(work, struct ks0108_card, off_work)->drm);
}

/*
 * Switch the CRTC off from a work item. The calling task may have a signal pending, as a killed
 * client does, and would then not wait for a flip that is under way.
 */
static void ks0108_card_switch_off(struct ks0108_card *card)
{
	queue_work(system_long_wq, &card->off_work);
	flush_work(&card->off_work);
}

/*
 * Switch the CRTC off when its master leaves. A client can leave its buffer on the CRTC, and this
 * driver has no fbdev emulation that would replace the buffer.
 */
static void ks0108_card_master_drop(struct drm_device *drm, struct drm_file *file)
{
	ks0108_card_switch_off(to_ks0108_card(drm));
}

DEFINE_DRM_GEM_FOPS(ks0108_card_fops);

static const struct drm_driver ks0108_card_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	KS0108DRM_DATE
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC | DRIVER_GEM,
	.master_drop = ks0108_card_master_drop,
	.fops = &ks0108_card_fops,
	.name = "ks0108",
	.desc = "KS0108 graphic LCD",
	.major = 1,
};

static void ks0108_card_unplug(void *data)
{
	struct ks0108_card *card = data;

	drm_dev_unplug(&card->drm);
	ks0108_card_switch_off(card);
	/* Switching off can fail if memory runs out, so make sure that the buffer is let go. */
	ks0108_display_drop_top(card->display);
}

static void ks0108_card_put_display(struct drm_device *drm, void *display)
{
	ks0108_display_put(display);
}

static int ks0108_card_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ks0108_card *card;
	int ret;

	card = devm_drm_dev_alloc(dev, &ks0108_card_driver, struct ks0108_card, drm);
	if (IS_ERR(card))
		return PTR_ERR(card);

	INIT_WORK(&card->off_work, ks0108_card_off_work);

	/*
	 * Hold the display for as long as the card exists. A commit can outlast the device, and
	 * must take its buffer off the display before it unmaps the buffer.
	 */
	card->display = ks0108_display_get(dev_get_drvdata(dev->parent));
	ret = drmm_add_action_or_reset(&card->drm, ks0108_card_put_display, card->display);
	if (ret)
		return ret;

	ret = ks0108_card_init(card);
	if (ret)
		return ret;

	ret = drm_dev_register(&card->drm, 0);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the card\n");

	return devm_add_action_or_reset(dev, ks0108_card_unplug, card);
}

static struct platform_driver ks0108_card_platform_driver = {
	.probe = ks0108_card_probe,
	.driver.name = KS0108_CARD_NAME,
};
module_platform_driver(ks0108_card_platform_driver);

MODULE_DESCRIPTION("DRM front end for KS0108 graphic LCDs on GPIO lines");
MODULE_LICENSE("GPL");
