// SPDX-License-Identifier: GPL-2.0-only
/* The card's one plane: which buffers it takes, and sending them. */
#include <linux/sched.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "card.h"
#include "display/sleep.h"
#include "compat.h"

static const u32 ks0108_formats[] = { DRM_FORMAT_XRGB8888, DRM_FORMAT_RGB565 };
static const u64 ks0108_modifiers[] = { DRM_FORMAT_MOD_LINEAR, DRM_FORMAT_MOD_INVALID };

static int ks0108_plane_check(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	const struct drm_display_mode *mode = &to_ks0108_card(plane->dev)->mode;
	struct drm_rect screen = DRM_RECT_INIT(0, 0, mode->hdisplay, mode->vdisplay);
	struct drm_crtc_state *crtc_state = NULL;
	struct drm_framebuffer *fb = state->fb;
	int ret;

	/* Each pixel is read in one access, and not every CPU allows that to be unaligned. */
	if (fb && !IS_ALIGNED(fb->pitches[0] | fb->offsets[0], fb->format->cpp[0]))
		return -EINVAL;

	if (state->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(commit, state->crtc);

	ret = drm_atomic_helper_check_plane_state(state, crtc_state, DRM_PLANE_NO_SCALING,
						  DRM_PLANE_NO_SCALING, false, false);
	if (ret)
		return ret;

	/*
	 * The plane must cover the screen exactly. The helper also accepts one that is wholly off
	 * the screen, or as high as a stereo mode.
	 */
	return fb && !drm_rect_equals(&state->dst, &screen) ? -EINVAL : 0;
}

/*
 * Keep the buffer mapped for as long as it is shown. The helpers would map it only during a commit,
 * but a change of the dither setting reads it at any time.
 */
static int ks0108_plane_prepare_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	struct drm_shadow_plane_state *shadow = to_drm_shadow_plane_state(state);
	int ret;

	if (!state->fb)
		return 0;

	ret = drm_gem_plane_helper_prepare_fb(plane, state);
	if (ret)
		return ret;

	ret = drm_gem_fb_vmap(state->fb, shadow->map, shadow->data);
	if (ret)
		return ret;

	if (shadow->data[0].is_iomem) {
		drm_gem_fb_vunmap(state->fb, shadow->map);
		return -EINVAL;
	}

	return 0;
}

static void ks0108_plane_cleanup_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	if (state->fb)
		drm_gem_fb_vunmap(state->fb, to_drm_shadow_plane_state(state)->map);
}

static void ks0108_plane_show(struct ks0108_display *display, struct drm_plane_state *old,
			      struct drm_plane_state *new)
{
	u32 x = new->src.x1 >> 16, y = new->src.y1 >> 16;
	u32 cpp = new->fb->format->cpp[0], pitch = new->fb->pitches[0];
	struct ks0108_picture picture = {
		.pixels = to_drm_shadow_plane_state(new)->data[0].vaddr + y * pitch + x * cpp,
		.bpp = cpp * BITS_PER_BYTE,
		.pitch = pitch,
	};
	struct ks0108_rect damage = { };
	struct drm_rect clip;

	if (drm_atomic_helper_damage_merged(old, new, &clip)) {
		drm_rect_translate(&clip, -x, -y);
		/* A source with a fractional origin makes the damage one pixel too large. */
		drm_rect_intersect(&clip, &new->dst);
		damage = (struct ks0108_rect){ clip.x1, clip.y1, clip.x2, clip.y2 };
	}

	ks0108_display_set_picture(display, KS0108_TOP, &picture);
	ks0108_display_damage(display, KS0108_TOP, &damage);
	ks0108_sleep(ks0108_display_delay(display, KS0108_TOP), TASK_IDLE);
	ks0108_display_flush(display, KS0108_TOP);
}

/*
 * Send the new picture, within the rate limits. There is no vblank, so the flip's event is sent
 * when this function has returned, and that paces the client.
 */
static void ks0108_plane_update(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(commit, plane);
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(commit, plane);
	struct ks0108_display *display = to_ks0108_card(plane->dev)->display;
	bool accessing;
	int idx;

	if (!new->visible)
		return;

	if (!drm_dev_enter(plane->dev, &idx)) {
		ks0108_display_drop_top(display);
		return;
	}

	/* Show the new buffer even if its exporter refuses access, as the old one must go. */
	accessing = !drm_gem_fb_begin_cpu_access(new->fb, DMA_FROM_DEVICE);
	ks0108_plane_show(display, old, new);
	if (accessing)
		drm_gem_fb_end_cpu_access(new->fb, DMA_FROM_DEVICE);

	drm_dev_exit(idx);
}

static const struct drm_plane_helper_funcs ks0108_plane_helper_funcs = {
	.prepare_fb = ks0108_plane_prepare_fb,
	.cleanup_fb = ks0108_plane_cleanup_fb,
	.atomic_check = ks0108_plane_check,
	.atomic_update = ks0108_plane_update,
};

static const struct drm_plane_funcs ks0108_plane_funcs = {
	DRM_GEM_SHADOW_PLANE_FUNCS,
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
};

int ks0108_plane_init(struct ks0108_card *card)
{
	int ret = drm_universal_plane_init(&card->drm, &card->plane, 0, &ks0108_plane_funcs,
					   ks0108_formats, ARRAY_SIZE(ks0108_formats),
					   ks0108_modifiers, DRM_PLANE_TYPE_PRIMARY, NULL);

	if (ret)
		return ret;

	drm_plane_helper_add(&card->plane, &ks0108_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(&card->plane);

	return 0;
}
