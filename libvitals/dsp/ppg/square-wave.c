// SPDX-License-Identifier: MIT
/* The pulse meter of Epson's application note on photoplethysmography with the S1C17W23. */
#include <assert.h>
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/filter/fir.h"
#include "libvitals/dsp/ppg/light-decimator.h"
#include "libvitals/dsp/ppg/square-wave-window.h"
#include "libvitals/dsp/ppg/stroke-log.h"
#include "libvitals/dsp/ppg/swing-finder.h"

/* From the steepest rise to either end of the slowest upstroke. */
static const double HALF_RISE_S = 0.25;

/* A sample has the same number at every stage, so that no filter's delay enters a date. */
struct square_wave {
	struct ppg_setup setup;
	const struct square_wave_settings *settings;
	int polarity;

	struct light_decimator decimator;
	struct delay_line raw[N_LIGHT_CHANNELS];
	struct fir fir;
	struct delay_line smooth; /* rises with blood volume */
	struct square_window window;
	struct swing_finder finder;
	struct stroke_log log;
};

static_assert(sizeof(struct square_wave) <= 12288, "a monitor must fit 64 KiB");

static int design_filters(struct square_wave *meter, struct vitals_error *error)
{
	const struct square_wave_settings *settings = meter->settings;
	double rate_hz = meter->decimator.rate_hz;
	long reach = lround(settings->fir_ms / 1000 * rate_hz / 2);

	if (settings->min_width_ms > settings->max_width_ms)
		return fail(error, -EINVAL,
			    "square_wave.min_width_ms is %g, above square_wave.max_width_ms; give "
			    "at most %g",
			    settings->min_width_ms, settings->max_width_ms);
	if (settings->filters == SQUARE_WAVE_CORRELATION)
		reach = 0;
	else if (settings->cutoff_hz >= rate_hz / 2)
		return fail(error, -EINVAL,
			    "square_wave.cutoff_hz is %g, but the filter runs at %g Hz; give less "
			    "than %g",
			    settings->cutoff_hz, rate_hz, rate_hz / 2);
	fir_low_pass(&meter->fir, settings->cutoff_hz, MIN(reach, FIR_MAX_REACH), rate_hz);
	return 0;
}

static int create(void **ret, const struct ppg_setup *setup, struct vitals_error *error)
{
	_cleanup_(freep) struct square_wave *meter = calloc(1, sizeof(*meter));

	if (!meter)
		return fail(error, -ENOMEM, "out of memory");
	meter->setup = *setup;
	meter->settings = &setup->settings->square_wave;
	light_decimator_init(&meter->decimator, setup, meter->settings->rate_hz);

	int r = design_filters(meter, error);

	if (r >= 0)
		*ret = TAKE(meter);
	return r;
}

static void restart(void *method, const struct light *first, double time_s, int polarity)
{
	struct square_wave *meter = method;
	const struct square_wave_settings *settings = meter->settings;
	double rate_hz = meter->decimator.rate_hz;
	float volume = polarity * first->value[LIGHT_PULSE];

	meter->polarity = polarity;
	light_decimator_restart(&meter->decimator, time_s);
	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++)
		delay_line_fill(&meter->raw[c], first->value[c]);
	delay_line_fill(&meter->smooth, volume);
	square_window_init(&meter->window, settings, volume, rate_hz);
	swing_finder_init(&meter->finder, settings->threshold, settings->memory_s, rate_hz);
	stroke_log_init(&meter->log, meter->setup.settings, settings->refractory_ms / 1000, time_s);
}

static double time_of(const struct square_wave *meter, double sample)
{
	return light_decimator_time_s(&meter->decimator, sample);
}

static void mark(void *method, enum flaw flaw)
{
	struct square_wave *meter = method;

	stroke_log_mark(&meter->log, flaw, time_of(meter, meter->raw[LIGHT_PULSE].newest + 1));
}

/* The level that a colour stands on, and how far it falls, from the filtered beat. */
static double level(const struct square_wave *meter, enum light_channel c, struct swing rise)
{
	return (fir_at(&meter->fir, &meter->raw[c], rise.trough) +
		fir_at(&meter->fir, &meter->raw[c], rise.peak)) /
	       2;
}

static double ac_over_dc(const struct square_wave *meter, enum light_channel c, struct swing rise)
{
	return (fir_at(&meter->fir, &meter->raw[c], rise.trough) -
		fir_at(&meter->fir, &meter->raw[c], rise.peak)) /
	       level(meter, c, rise);
}

/* The FIR filter halves a fast pulse. That cancels in the ratio, but not here. */
static double perfusion(const struct square_wave *meter, enum light_channel c, struct swing rise)
{
	const struct delay_line *raw = &meter->raw[c];
	int64_t darkest = delay_line_extreme(raw, rise.trough, rise.peak, -1);

	return (delay_line_at(raw, rise.trough) - delay_line_at(raw, darkest)) /
	       level(meter, c, rise);
}

/* The correlation says which pulse it is. Its upstroke is taken from the wave itself. */
static struct stroke measure(const struct square_wave *meter, struct swing swing)
{
	const struct delay_line *smooth = &meter->smooth;
	int64_t over_at = meter->finder.next - 1;
	double steepest = delay_line_steepest(smooth, swing.trough, over_at - 1);
	int64_t middle = llround(steepest), half = lround(HALF_RISE_S * meter->decimator.rate_hz);
	struct swing rise = {
		delay_line_extreme(smooth, MAX(middle - half, swing.trough), middle, -1),
		delay_line_extreme(smooth, middle, MIN(middle + half, over_at), 1),
	};
	struct stroke stroke = {
		.trough_s = time_of(meter, rise.trough),
		.steepest_s = time_of(meter, steepest),
		.peak_s = time_of(meter, swing.peak),
		.amplitude = delay_line_at(smooth, rise.peak) - delay_line_at(smooth, rise.trough),
		.baseline = level(meter, LIGHT_PULSE, rise),
		.perfusion = meter->setup.is_counts ? perfusion(meter, LIGHT_PULSE, rise) : NAN,
		.ratio = NAN,
	};

	if (meter->setup.has_colours) {
		stroke.perfusion = perfusion(meter, LIGHT_IR, rise);
		stroke.ratio =
			ac_over_dc(meter, LIGHT_RED, rise) / ac_over_dc(meter, LIGHT_IR, rise);
	}
	return stroke;
}

static void low_pass(struct square_wave *meter, const double sample[static N_LIGHT_CHANNELS])
{
	const struct delay_line *raw = &meter->raw[LIGHT_PULSE];

	for (size_t c = 0; c < meter->decimator.n_channels; c++)
		delay_line_push(&meter->raw[c], sample[c]);
	if (raw->newest < meter->fir.reach)
		return;

	float volume = meter->polarity * fir_at(&meter->fir, raw, raw->newest - meter->fir.reach);

	delay_line_push(&meter->smooth, volume);
	square_window_follow(&meter->window, volume);
}

/* After a short pulse the correlation climbs back from a side lobe, but only as far as 0. */
static bool is_side_lobe(const struct square_wave *meter, struct swing swing)
{
	return square_window_correlate(&meter->window, &meter->smooth, swing.peak) <
	       meter->settings->threshold * meter->finder.size / 2;
}

/* It waits when the window widens and catches up when it narrows, so that time has no jumps. */
static bool find_swing(struct square_wave *meter, struct swing *swing)
{
	bool correlates = meter->settings->filters != SQUARE_WAVE_FIR;
	int64_t reach = correlates ? square_window_reach(&meter->window) : 0;

	for (int64_t at = meter->finder.next; at + reach <= meter->smooth.newest; at++) {
		double value = correlates ?
				       square_window_correlate(&meter->window, &meter->smooth, at) :
				       delay_line_at(&meter->smooth, at);

		if (swing_finder_step(&meter->finder, value, swing))
			return !correlates || !is_side_lobe(meter, *swing);
	}
	return false;
}

static bool step(void *method, const struct light *light, struct beat *beat)
{
	struct square_wave *meter = method;
	double sample[N_LIGHT_CHANNELS];
	struct swing swing;

	if (!light_decimator_step(&meter->decimator, light, sample))
		return false;
	low_pass(meter, sample);
	/* A rise that outlasts the delay lines is drift. */
	if (!find_swing(meter, &swing) ||
	    swing.trough - meter->fir.reach <= delay_line_oldest(&meter->raw[LIGHT_PULSE]))
		return false;

	struct stroke stroke = measure(meter, swing);

	return stroke_log_add(&meter->log, &stroke, beat);
}

static struct ppg_readings read_out(void *method)
{
	struct square_wave *meter = method;

	return stroke_log_read(&meter->log, time_of(meter, meter->finder.next));
}

const struct ppg_method square_wave_method = { create, restart, mark, step, read_out };
