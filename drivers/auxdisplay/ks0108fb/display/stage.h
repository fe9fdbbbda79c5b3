/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef KS0108_STAGE_H
#define KS0108_STAGE_H

#include <linux/spinlock.h>

#include "display.h"

/**
 * struct ks0108_stage - what the glass is to show
 * @lock: guards the rest. A console draws in any context.
 * @format: the glass; its size never changes
 * @pictures: by layer
 * @blanked: the display is to be off while the base has the glass
 * @dirty: a flush has been asked for
 * @damage: what has changed on the glass since the last one
 * @serial: counts how often the picture on the glass was exchanged for another
 */
struct ks0108_stage {
	spinlock_t lock; /* see above */
	struct ks0108_format format;
	struct ks0108_picture pictures[KS0108_LAYERS];
	bool blanked;
	bool dirty;
	struct ks0108_rect damage;
	unsigned int serial;
};

void ks0108_stage_init(struct ks0108_stage *stage, const struct ks0108_format *format);
struct ks0108_rect ks0108_stage_screen(const struct ks0108_stage *stage);
void ks0108_stage_set_picture(struct ks0108_stage *stage, enum ks0108_layer layer,
			      const struct ks0108_picture *picture);
void ks0108_stage_damage(struct ks0108_stage *stage, enum ks0108_layer layer,
			 const struct ks0108_rect *rect);
void ks0108_stage_set_blanked(struct ks0108_stage *stage, bool blanked);
void ks0108_stage_set_dither(struct ks0108_stage *stage, bool dither);
bool ks0108_stage_render(struct ks0108_stage *stage, u64 *columns);
void ks0108_stage_seize(struct ks0108_stage *stage);

/* These need no lock, and may be out of date at once. */
enum ks0108_layer ks0108_stage_owner(const struct ks0108_stage *stage);
bool ks0108_stage_is_dirty(const struct ks0108_stage *stage);
bool ks0108_stage_is_blanked(const struct ks0108_stage *stage);
bool ks0108_stage_dithers(const struct ks0108_stage *stage);

#endif
