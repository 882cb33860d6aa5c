// SPDX-License-Identifier: MIT
/* The pulse oximeter of Texas Instruments' design guide TIDA-010267. */
#include <assert.h>
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/filter/delay-line.h"
#include "libvitals/dsp/filter/level-tracker.h"
#include "libvitals/dsp/filter/moving-average.h"
#include "libvitals/dsp/ppg/light-decimator.h"
#include "libvitals/dsp/ppg/stroke-log.h"
#include "libvitals/dsp/ppg/swing-finder.h"

struct dc_tracker {
	struct ppg_setup setup;
	int polarity;

	struct light_decimator decimator;
	struct colour {
		struct moving_average average;
		struct level_tracker dc;
		struct delay_line ac; /* rises with blood volume */
	} colours[N_LIGHT_CHANNELS];
	struct swing_finder finder;
	struct stroke_log log;
};

static_assert(sizeof(struct dc_tracker) <= 12288, "a monitor must fit 64 KiB");

static int create(void **ret, const struct ppg_setup *setup, struct vitals_error *error)
{
	struct dc_tracker *tracker = calloc(1, sizeof(*tracker));

	if (!tracker)
		return fail(error, -ENOMEM, "out of memory");
	tracker->setup = *setup;
	light_decimator_init(&tracker->decimator, setup, setup->settings->dc_tracker.rate_hz);
	*ret = tracker;
	return 0;
}

static void restart(void *method, const struct light *first, double time_s, int polarity)
{
	struct dc_tracker *tracker = method;
	const struct dc_tracker_settings *settings = &tracker->setup.settings->dc_tracker;
	double rate_hz = tracker->decimator.rate_hz;
	long n_averaged = lround(settings->average_ms / 1000 * rate_hz);

	tracker->polarity = polarity;
	light_decimator_restart(&tracker->decimator, time_s);
	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++) {
		struct colour *colour = &tracker->colours[c];

		moving_average_init(&colour->average, CLAMP(n_averaged, 1, MOVING_AVERAGE_MAX),
				    first->value[c]);
		colour->dc = level_tracker_at(first->value[c], settings->tracking_s, rate_hz);
		delay_line_fill(&colour->ac, 0);
	}
	swing_finder_init(&tracker->finder, settings->threshold, settings->memory_s, rate_hz);
	stroke_log_init(&tracker->log, tracker->setup.settings, settings->refractory_ms / 1000,
			time_s);
}

/* When the light was as this sample of AC shows it. */
static double time_of(const struct dc_tracker *tracker, double sample)
{
	double delay = moving_average_delay(&tracker->colours[LIGHT_PULSE].average);

	return light_decimator_time_s(&tracker->decimator, sample - delay);
}

static void mark(void *method, enum flaw flaw)
{
	struct dc_tracker *tracker = method;
	const struct colour *pulse = &tracker->colours[LIGHT_PULSE];

	stroke_log_mark(&tracker->log, flaw,
			time_of(tracker, pulse->ac.newest + (double)pulse->average.length));
}

static double height(const struct colour *colour, struct swing swing)
{
	return delay_line_at(&colour->ac, swing.peak) - delay_line_at(&colour->ac, swing.trough);
}

static double ac_over_dc(const struct colour *colour, struct swing swing)
{
	return height(colour, swing) / colour->dc.level;
}

static struct stroke measure(const struct dc_tracker *tracker, struct swing swing)
{
	const struct colour *pulse = &tracker->colours[LIGHT_PULSE];
	struct stroke stroke = {
		.trough_s = time_of(tracker, swing.trough),
		.steepest_s =
			time_of(tracker, delay_line_steepest(&pulse->ac, swing.trough, swing.peak)),
		.peak_s = time_of(tracker, swing.peak),
		.amplitude = height(pulse, swing),
		.baseline = pulse->dc.level,
		.perfusion = tracker->setup.is_counts ? ac_over_dc(pulse, swing) : NAN,
		.ratio = NAN,
	};

	if (tracker->setup.has_colours) {
		stroke.perfusion = ac_over_dc(&tracker->colours[LIGHT_IR], swing);
		stroke.ratio = ac_over_dc(&tracker->colours[LIGHT_RED], swing) / stroke.perfusion;
	}
	return stroke;
}

static void separate(struct dc_tracker *tracker, const double sample[static N_LIGHT_CHANNELS])
{
	for (size_t c = 0; c < tracker->decimator.n_channels; c++) {
		struct colour *colour = &tracker->colours[c];
		double smooth = moving_average_step(&colour->average, sample[c]);
		double ac = level_tracker_step(&colour->dc, smooth);

		delay_line_push(&colour->ac, c == LIGHT_PULSE ? tracker->polarity * ac : -ac);
	}
}

static bool step(void *method, const struct light *light, struct beat *beat)
{
	struct dc_tracker *tracker = method;
	const struct delay_line *ac = &tracker->colours[LIGHT_PULSE].ac;
	double sample[N_LIGHT_CHANNELS];
	struct swing swing;

	if (!light_decimator_step(&tracker->decimator, light, sample))
		return false;
	separate(tracker, sample);
	/* A rise that outlasts the delay line is drift. */
	if (!swing_finder_step(&tracker->finder, delay_line_at(ac, ac->newest), &swing) ||
	    swing.trough <= delay_line_oldest(ac))
		return false;

	struct stroke stroke = measure(tracker, swing);

	return stroke_log_add(&tracker->log, &stroke, beat);
}

static struct ppg_readings read_out(void *method)
{
	struct dc_tracker *tracker = method;

	return stroke_log_read(&tracker->log, time_of(tracker, tracker->finder.next));
}

const struct ppg_method dc_tracker_method = { create, restart, mark, step, read_out };
