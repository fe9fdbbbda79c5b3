/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the wires and the two kinds of chip. */
#ifndef KS0108_MODEL_CHIPS_H
#define KS0108_MODEL_CHIPS_H

#include "model.h"

struct model_kind {
	struct model_timing timing;

	void (*power_up)(struct model *m, int chip, u64 now);
	/* While E is high: the byte that the chip drives. */
	u8 (*answer)(struct model *m, int chip, u64 now, bool rs);
	/* As E falls. */
	void (*read)(struct model *m, int chip, u64 now, bool rs);
	void (*write)(struct model *m, int chip, u64 now, bool rs, u8 byte);
};

extern const struct model_kind model_ks0108, model_ks0068;

void model_ks0108_reset(struct model *m, int chip, u64 until);
void model_ks0108_fault(struct model *m, int chip, u64 now, const struct model_fault *fault);

static inline void model_require(struct model *m, bool met, enum model_violation otherwise)
{
	if (!met)
		m->view.violations[otherwise]++;
}

#endif
