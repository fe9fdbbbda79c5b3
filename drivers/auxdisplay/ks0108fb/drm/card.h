/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108DRM_CARD_H
#define KS0108DRM_CARD_H

#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_modes.h>
#include <drm/drm_plane.h>

#include "display/display.h"

/**
 * struct ks0108_card - a panel's DRM device
 * @drm: the DRM device
 * @display: the display that shows the card's picture
 * @mode: the card's only mode
 * @plane: the primary plane, whose buffer is the display's top layer while @crtc is on
 * @crtc: the CRTC
 * @encoder: the encoder
 * @connector: the connector, which is always connected
 * @off_work: switches @crtc off
 */
struct ks0108_card {
	struct drm_device drm;
	struct ks0108_display *display;
	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct work_struct off_work;
};

static inline struct ks0108_card *to_ks0108_card(struct drm_device *drm)
{
	return container_of(drm, struct ks0108_card, drm);
}

int ks0108_plane_init(struct ks0108_card *card);

#endif
