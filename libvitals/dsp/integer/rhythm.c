// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/rhythm.h"

/* Times, as how often they fit in a minute. */
enum {
	PER_LONGEST_INTERVAL = 18,
	PER_HALF_AVERAGE = 15,
	PER_SHORTEST_STEADY_SPAN = 10,
};

enum {
	BROKEN = 0x4000, /* marks an interval that only tells how time has passed */
	FEWEST_INTERVALS = 2,
	FEWEST_STEADY_INTERVALS = 3,
	FASTEST_RATE = 320 * INT_RATE_ONE,
};

struct tally {
	uint16_t sum, shortest, longest;
	uint8_t n;
	uint8_t n_beats; /* with those whose interval is broken */
};

void int_rhythm_init(struct int_rhythm *rhythm, uint16_t samples_per_minute)
{
	rhythm->newest = rhythm->n = 0;
	rhythm->samples_per_minute = samples_per_minute;
	rhythm->since_beat = rhythm->longest = samples_per_minute / PER_LONGEST_INTERVAL;
	rhythm->doubtful_for = 0;
	rhythm->is_broken = true;
}

void int_rhythm_step(struct int_rhythm *rhythm, bool is_beat)
{
	if (rhythm->since_beat < rhythm->longest) {
		rhythm->since_beat++;
	} else {
		rhythm->n = 0;
		rhythm->is_broken = true;
	}

	if (is_beat) {
		if (++rhythm->newest == INT_RHYTHM_BEATS)
			rhythm->newest = 0;
		if (rhythm->n < INT_RHYTHM_BEATS)
			rhythm->n++;
		rhythm->intervals[rhythm->newest] =
			rhythm->since_beat | (rhythm->is_broken ? BROKEN : 0);
		rhythm->since_beat = 0;
		rhythm->is_broken = rhythm->doubtful_for;
	}
	if (rhythm->doubtful_for)
		rhythm->doubtful_for--;
}

void int_rhythm_interrupt(struct int_rhythm *rhythm, uint16_t n)
{
	rhythm->doubtful_for = n;
	rhythm->is_broken = true;
}

static uint8_t slot_of(const struct int_rhythm *rhythm, uint8_t age)
{
	return rhythm->newest - age + (age > rhythm->newest ? INT_RHYTHM_BEATS : 0);
}

uint16_t int_rhythm_interval(const struct int_rhythm *rhythm, uint8_t age)
{
	uint16_t interval = rhythm->intervals[slot_of(rhythm, age)];

	return interval & BROKEN ? INT_NO_VALUE : interval;
}

static void tally_intervals(const struct int_rhythm *rhythm, struct tally *tally)
{
	uint16_t span = rhythm->samples_per_minute / PER_HALF_AVERAGE * 2;
	uint16_t elapsed = rhythm->since_beat;
	uint8_t slot = rhythm->newest;

	tally->sum = tally->longest = tally->n = tally->n_beats = 0;
	tally->shortest = UINT16_MAX;
	for (; tally->n_beats < rhythm->n && elapsed < span; tally->n_beats++) {
		uint16_t interval = rhythm->intervals[slot];

		slot = (slot ? slot : INT_RHYTHM_BEATS) - 1;
		elapsed += interval & ~BROKEN;
		if (interval & BROKEN)
			continue;
		tally->n++;
		tally->sum += interval;
		if (interval < tally->shortest)
			tally->shortest = interval;
		if (interval > tally->longest)
			tally->longest = interval;
	}
}

uint8_t int_rhythm_count(const struct int_rhythm *rhythm)
{
	struct tally tally;

	tally_intervals(rhythm, &tally);
	return tally.n_beats;
}

static uint16_t rate_of(const struct int_rhythm *rhythm, const struct tally *tally)
{
	if (tally->n < FEWEST_INTERVALS)
		return INT_NO_VALUE;

	uint32_t scaled =
		(uint32_t)rhythm->samples_per_minute * (uint16_t)(tally->n * INT_RATE_ONE);
	uint32_t rate = (scaled + tally->sum / 2) / tally->sum;

	return rate <= FASTEST_RATE ? (uint16_t)rate : INT_NO_VALUE;
}

static bool is_steady(const struct int_rhythm *rhythm, const struct tally *tally)
{
	/* Breathing spreads intervals by up to a third; a missed or extra beat doubles them. */
	return tally->n >= FEWEST_STEADY_INTERVALS &&
	       tally->sum >= rhythm->samples_per_minute / PER_SHORTEST_STEADY_SPAN &&
	       tally->longest - tally->shortest <= tally->shortest * 3 / 8 &&
	       rhythm->since_beat <= 2 * tally->longest;
}

uint16_t int_rhythm_rate(const struct int_rhythm *rhythm)
{
	struct tally tally;

	tally_intervals(rhythm, &tally);
	return rate_of(rhythm, &tally);
}

uint16_t int_rhythm_steady_rate(const struct int_rhythm *rhythm)
{
	struct tally tally;

	tally_intervals(rhythm, &tally);
	return is_steady(rhythm, &tally) ? rate_of(rhythm, &tally) : INT_NO_VALUE;
}
