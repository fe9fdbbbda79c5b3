// SPDX-License-Identifier: GPL-2.0-only
/* Which front end has the glass, and what has changed in its picture. No I/O. */
#include <linux/limits.h>
#include <linux/minmax.h>

#include "stage.h"

/* Only a program that flips without pause can use these up. */
#define KS0108_RENDER_TRIES	3

static const struct ks0108_rect ks0108_no_damage = { .x1 = U32_MAX, .y1 = U32_MAX };

struct ks0108_rect ks0108_stage_screen(const struct ks0108_stage *stage)
{
	return (struct ks0108_rect){
		.x2 = ks0108_frame_width(&stage->format),
		.y2 = ks0108_frame_height(&stage->format),
	};
}

enum ks0108_layer ks0108_stage_owner(const struct ks0108_stage *stage)
{
	return READ_ONCE(stage->pictures[KS0108_TOP].pixels) ? KS0108_TOP : KS0108_BASE;
}

bool ks0108_stage_is_dirty(const struct ks0108_stage *stage)
{
	return READ_ONCE(stage->dirty);
}

bool ks0108_stage_is_blanked(const struct ks0108_stage *stage)
{
	return READ_ONCE(stage->blanked) && ks0108_stage_owner(stage) == KS0108_BASE;
}

bool ks0108_stage_dithers(const struct ks0108_stage *stage)
{
	return READ_ONCE(stage->format.dither);
}

static void ks0108_stage_damage_all(struct ks0108_stage *stage)
{
	stage->damage = ks0108_stage_screen(stage);
	WRITE_ONCE(stage->dirty, true);
}

void ks0108_stage_init(struct ks0108_stage *stage, const struct ks0108_format *format)
{
	spin_lock_init(&stage->lock);
	stage->format = *format;
	ks0108_stage_damage_all(stage);
}

void ks0108_stage_set_picture(struct ks0108_stage *stage, enum ks0108_layer layer,
			      const struct ks0108_picture *picture)
{
	struct ks0108_picture *ours = &stage->pictures[layer];
	enum ks0108_layer owner;
	unsigned long flags;

	spin_lock_irqsave(&stage->lock, flags);
	owner = ks0108_stage_owner(stage);
	WRITE_ONCE(ours->pixels, picture->pixels);
	ours->bpp = picture->bpp;
	ours->pitch = picture->pitch;

	if (ks0108_stage_owner(stage) != owner)
		ks0108_stage_damage_all(stage);
	else if (layer == owner)
		WRITE_ONCE(stage->serial, stage->serial + 1);
	spin_unlock_irqrestore(&stage->lock, flags);
}

/* An empty rectangle asks for a flush all the same. */
void ks0108_stage_damage(struct ks0108_stage *stage, enum ks0108_layer layer,
			 const struct ks0108_rect *rect)
{
	struct ks0108_rect *damage = &stage->damage;
	unsigned long flags;

	spin_lock_irqsave(&stage->lock, flags);
	if (layer == ks0108_stage_owner(stage)) {
		WRITE_ONCE(stage->dirty, true);
		if (rect->x1 < rect->x2 && rect->y1 < rect->y2)
			*damage = (struct ks0108_rect){
				min(damage->x1, rect->x1), min(damage->y1, rect->y1),
				max(damage->x2, rect->x2), max(damage->y2, rect->y2),
			};
	}
	spin_unlock_irqrestore(&stage->lock, flags);
}

void ks0108_stage_set_blanked(struct ks0108_stage *stage, bool blanked)
{
	unsigned long flags;

	spin_lock_irqsave(&stage->lock, flags);
	WRITE_ONCE(stage->blanked, blanked);
	spin_unlock_irqrestore(&stage->lock, flags);
}

void ks0108_stage_set_dither(struct ks0108_stage *stage, bool dither)
{
	spin_lock_irq(&stage->lock);
	WRITE_ONCE(stage->format.dither, dither);
	ks0108_stage_damage_all(stage);
	spin_unlock_irq(&stage->lock);
}

/**
 * ks0108_stage_render() - turn the damage into columns
 * @stage: the stage
 * @columns: as the last call left them
 *
 * A program may start to redraw a picture as soon as it has flipped to another.
 * If that happens meanwhile, this starts again, so that the flip need not wait.
 *
 * Return: true if the display is to be on.
 */
bool ks0108_stage_render(struct ks0108_stage *stage, u64 *columns)
{
	unsigned int tries = 0, serial;
	struct ks0108_picture picture;
	struct ks0108_format format;
	struct ks0108_rect damage;
	unsigned long flags;
	bool blanked;

	do {
		spin_lock_irqsave(&stage->lock, flags);
		picture = stage->pictures[ks0108_stage_owner(stage)];
		format = stage->format;
		blanked = ks0108_stage_is_blanked(stage);
		serial = stage->serial;
		damage = tries ? ks0108_stage_screen(stage) : stage->damage;
		stage->damage = ks0108_no_damage;
		WRITE_ONCE(stage->dirty, false);
		spin_unlock_irqrestore(&stage->lock, flags);

		if (!picture.pixels)
			return false;

		format.bpp = picture.bpp;
		format.pitch = picture.pitch;
		ks0108_frame_convert(&format, picture.pixels, &damage, columns);
	} while (READ_ONCE(stage->serial) != serial && ++tries < KS0108_RENDER_TRIES);

	return !blanked;
}

/* After a panic, when a stopped CPU may hold the lock. The console is in the base. */
void ks0108_stage_seize(struct ks0108_stage *stage)
{
	spin_lock_init(&stage->lock);
	if (stage->pictures[KS0108_BASE].pixels)
		stage->pictures[KS0108_TOP].pixels = NULL;
	ks0108_stage_damage_all(stage);
}
