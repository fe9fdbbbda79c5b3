// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measuring how long a chip stays busy.
 *
 * Only a status that says "busy" is evidence. An interrupt can make a chip look
 * ready at any time, but it cannot make it look busy later than it was.
 */
#include <linux/hash.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "acts.h"

/* The first samples poll from the start. The rest look a step beyond the longest so far. */
#define KS0108_SURVEY_POLLED	16
#define KS0108_SURVEY_STEP	64
/* So many in a row must be ready. A time beyond the pace's margin escapes 1 in 1000 such runs. */
#define KS0108_SURVEY_READY	96
/* A sample that is so much later than it should be has been held up. */
#define KS0108_SURVEY_LATE_NS	400
/* A chip has drifted if it has become slower by the first fraction, or quicker by the second. */
#define KS0108_SURVEY_SLOWER	32
#define KS0108_SURVEY_QUICKER	8

/**
 * struct ks0108_survey - times from the end of a strobe to a sample of the flag, in ns
 * @chip: the chip
 * @fault: what has ended the survey, if anything
 * @samples: strobes so far
 * @busy: the longest after which the chip was busy
 * @first: the shortest after which it was looked at
 * @soonest: the shortest after which it was truly sampled, since it was last busy
 * @sum: of those after which it was first ready, over the polled samples
 */
struct ks0108_survey {
	struct ks0108_chip *chip;
	enum ks0108_sight fault;
	unsigned int samples;
	u32 busy;
	u32 first;
	u32 soonest;
	u32 sum;
};

/* This and the next send the chip what it has, or is to have. None of it is left for a burst. */
static int ks0108_survey_next_byte(struct ks0108_plan *plan)
{
	u64 more = plan->todo[0] ? 0 : BIT_ULL(plan->column < KS0108_COLUMNS ? plan->column : 0);
	int step;

	plan->todo[0] |= more;
	step = ks0108_plan_next(plan);
	plan->todo[0] &= ~more;

	return step;
}

static int ks0108_survey_next_instruction(struct ks0108_plan *plan)
{
	return KS0108_SET_START | plan->want_start;
}

/* Make the chip busy, and poll it from @delay on. Returns true if it was seen busy. */
static bool ks0108_survey_sample(struct ks0108_survey *survey, int (*next)(struct ks0108_plan *),
				 u32 delay)
{
	struct ks0108_chip *chip = survey->chip;
	struct ks0108_bus *bus = chip->bus;
	/* Busy ends on an edge of the chip's clock, to which a steady loop would lock. */
	u32 dither = survey->busy * hash_32(++survey->samples, 8) >> 8, after = 0, busy = 0;
	int step, status;

	ks0108_bus_yield(bus);
	survey->fault = ks0108_chip_wait(chip);
	if (survey->fault > KS0108_SLOW)
		return false;

	step = next(&chip->plan);
	ks0108_bus_expect(bus, step == KS0108_PLAN_READ ? BIT(KS0108_RS) : 0);
	status = ks0108_chip_strobe(chip, step, ks0108_bus_now() + dither);
	delay -= min(delay, bus->lead);
	while (status >= 0 && busy < KS0108_TIMEOUT_NS) {
		status = ks0108_bus_read(bus, chip->number, false, KS0108_STATUS_BUSY,
					 chip->strobed + delay);
		after = min_t(u64, ks0108_bus_sampled(bus) - chip->strobed, KS0108_TIMEOUT_NS);
		survey->first = min(survey->first, after);
		if (status <= 0)
			break;
		busy = after;
	}

	survey->fault = status < 0 ? KS0108_GPIO_ERROR : status ? KS0108_STUCK : 0;
	if (survey->fault)
		return false;

	survey->busy = max(survey->busy, busy);
	survey->soonest = busy ? U32_MAX : min_t(u64, survey->soonest, bus->looked - chip->strobed);
	survey->sum += survey->samples <= KS0108_SURVEY_POLLED ? after : 0;
	/* "Ready" means something only from a chip that has a flag. */
	if (survey->busy)
		chip->strobed = 0;

	return busy;
}

static void ks0108_survey_kind(struct ks0108_survey *survey, int (*next)(struct ks0108_plan *))
{
	u32 late = KS0108_SURVEY_LATE_NS + 2 * survey->chip->bus->tick;
	unsigned int n;

	survey->first = U32_MAX;
	for (n = 0; n < KS0108_SURVEY_POLLED && !survey->fault; n++)
		ks0108_survey_sample(survey, next, 0);

	/* Some hosts take longer to turn the bus around than the chip takes to finish. */
	for (n = 0; survey->first <= survey->busy && n < KS0108_SURVEY_READY && !survey->fault; n++)
		if (ks0108_survey_sample(survey, next, survey->busy + 1 +
						       survey->busy / KS0108_SURVEY_STEP))
			n = 0;

	/* On a host that was late for every one of them, they vouch for no sooner time. */
	if (n && survey->soonest > survey->busy + survey->busy / KS0108_SURVEY_STEP + late)
		survey->busy = max(survey->busy, min(survey->soonest, (u32)KS0108_SLOWEST_BUSY_NS));
}

/* Returns KS0108_SURVEYED or a fault. The plan is left with writes to prove. */
struct ks0108_seen ks0108_survey(struct ks0108_chip *chip, unsigned int nr_chips)
{
	struct ks0108_survey survey = { chip };
	struct ks0108_seen seen = { };

	ks0108_survey_kind(&survey, ks0108_plan_any_read);
	seen.read_ns = survey.busy;
	/* A polled round turns the bus twice, and has a further strobe for each chip. */
	seen.polled_ns = survey.sum / KS0108_SURVEY_POLLED + 2 * chip->bus->turning_ns +
			 2 * nr_chips * chip->bus->ns.cycle;

	/* With poll_each there is no proof of such writes, and no use for their times. */
	if (survey.busy && chip->plan.prove) {
		ks0108_survey_kind(&survey, ks0108_survey_next_byte);
		ks0108_survey_kind(&survey, ks0108_survey_next_instruction);
	}
	seen.busy_ns = survey.busy ?: min_t(u32, survey.first, KS0108_SLOWEST_BUSY_NS);
	seen.what = survey.fault ?: KS0108_SURVEYED;

	return seen;
}

/**
 * ks0108_survey_again() - take a few samples of an idle chip
 * @chip: the chip
 *
 * A slow drift is so noticed when it has used half of the pace's margin.
 *
 * Return: KS0108_NOTHING_AMISS, KS0108_DRIFTED, a fault; or KS0108_SILENT if it was
 * never seen busy, and so may be quicker, have no flag, or be gone.
 */
enum ks0108_sight ks0108_survey_again(struct ks0108_chip *chip)
{
	u32 known = chip->trust.survey.read_ns, longest = chip->trust.survey.busy_ns;
	struct ks0108_survey survey = { chip, .busy = known };
	u32 later = known ? longest + longest / KS0108_SURVEY_SLOWER + chip->bus->tick : 0;
	unsigned int n;

	if (ks0108_survey_sample(&survey, ks0108_plan_any_read, later))
		return KS0108_DRIFTED;

	for (n = 0; known && !survey.fault && n < KS0108_SURVEY_POLLED; n++)
		if (ks0108_survey_sample(&survey, ks0108_plan_any_read,
					 known - known / KS0108_SURVEY_QUICKER))
			return KS0108_NOTHING_AMISS;

	return survey.fault ?: KS0108_SILENT;
}
