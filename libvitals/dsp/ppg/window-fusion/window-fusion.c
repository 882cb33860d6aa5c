// SPDX-License-Identifier: MIT
/* The pulse rate and SpO2 method of Renesas's application note for the OB1203. */
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/ppg/compensation.h"
#include "libvitals/dsp/ppg/method.h"
#include "libvitals/dsp/ppg/window-fusion/crossings.h"
#include "libvitals/dsp/ppg/window-fusion/fused-rate.h"
#include "libvitals/dsp/ppg/window-fusion/perfusion.h"
#include "libvitals/dsp/ppg/window-fusion/resampler.h"
#include "libvitals/dsp/ppg/window-fusion/saturation.h"
#include "libvitals/dsp/ppg/window-fusion/smoother.h"
#include "libvitals/dsp/ppg/window-fusion/window.h"

#define AVERAGED_AMPLITUDES 8
/* Of a period. It is less than the shortest window, so that part has been seen. */
static const double PAST_VALLEY_SHARE = 0.2;

/* What the newest beat that was not odd has to say about SpO2 and perfusion. */
struct beat_shape {
	int64_t valley_at;
	float red_height, ir_height;
	float pressure;
	float perfusion_percent;
};

struct window_fusion {
	struct ppg_setup setup;
	const struct window_fusion_settings *settings;
	int64_t buffer_length, estimate_every; /* in samples */

	struct resampler resampler;
	struct smoother smoother;
	struct history history;
	struct window window;
	struct outlier_filter amplitudes;
	struct fused_rate rate;
	struct perfusion perfusion;
	struct saturation saturation;

	float sign;	/* makes LIGHT_PULSE fall at each beat, as light does */
	double start_s; /* the time of sample 0 of the history */
	int64_t flawed_until[N_FLAWS];
	double last_beat_at;
	struct beat_shape shape;
};

static const struct beat_shape NO_SHAPE = { 0, NAN, NAN, NAN, NAN };

static int create(void **ret, const struct ppg_setup *setup, struct vitals_error *error)
{
	const struct window_fusion_settings *settings = &setup->settings->window_fusion;
	struct window_fusion *fusion;

	if (settings->restore_below > settings->halve_above)
		return fail(error, -EINVAL,
			    "window_fusion.restore_below is above window_fusion.halve_above; "
			    "give it %g or less",
			    settings->halve_above);
	fusion = calloc(1, sizeof(*fusion));
	if (!fusion)
		return fail(error, -ENOMEM, "out of memory");

	fusion->setup = *setup;
	fusion->settings = settings;
	resampler_init(&fusion->resampler, setup->rate_hz, settings->half_rate);

	double rate_hz = fusion->resampler.rate_hz;

	fusion->buffer_length = lround(settings->buffer_s * rate_hz);
	fusion->estimate_every = lround(settings->interval_s * rate_hz);
	fusion->history.reach = lround(settings->baseline_s * rate_hz / 2);
	smoother_init(&fusion->smoother, settings, rate_hz);
	outlier_filter_init(&fusion->amplitudes,
			    fusion_rules(settings, AVERAGED_AMPLITUDES, settings->amplitude_jump,
					 settings->amplitude_jump));
	fused_rate_init(&fusion->rate, settings);
	perfusion_init(&fusion->perfusion, settings);
	saturation_init(&fusion->saturation, setup->settings);
	*ret = fusion;
	return 0;
}

static void reset_estimates(struct window_fusion *fusion)
{
	outlier_filter_reset(&fusion->amplitudes);
	fused_rate_reset(&fusion->rate);
	saturation_reset(&fusion->saturation);
	fusion->last_beat_at = NAN;
	fusion->shape = NO_SHAPE;
}

static struct light as_light(const struct window_fusion *fusion, struct light frame)
{
	frame.value[LIGHT_PULSE] *= fusion->sign;
	return frame;
}

static void restart(void *method, const struct light *first, double time_s, int polarity)
{
	struct window_fusion *fusion = method;

	fusion->sign = -polarity;
	fusion->start_s = time_s + fusion->resampler.first_sample_s -
			  smoother_delay(&fusion->smoother) / fusion->resampler.rate_hz;
	fusion->history.n_samples = 0;
	fusion->flawed_until[FLAW_GAP] = fusion->flawed_until[FLAW_CLIPPED] = -1;

	struct light light = as_light(fusion, *first);

	resampler_restart(&fusion->resampler, &light);
	smoother_restart(&fusion->smoother, &light);
	window_restart(&fusion->window);
	perfusion_reset(&fusion->perfusion);
	reset_estimates(fusion);
}

static void mark(void *method, enum flaw flaw)
{
	struct window_fusion *fusion = method;

	fusion->flawed_until[flaw] = fusion->history.n_samples + (int64_t)fusion->smoother.n_taps;
}

/* In samples; NaN while it is unknown. */
static double period(const struct window_fusion *fusion)
{
	return 60 * fusion->resampler.rate_hz / fusion->rate.per_minute;
}

static float height_of(const struct window_fusion *fusion, enum light_channel channel,
		       const struct window_beat *found)
{
	return history_wave_at(&fusion->history, channel, found->peak_at) -
	       history_wave_at(&fusion->history, channel, found->valley_at);
}

static enum light_channel perfusion_channel(const struct window_fusion *fusion)
{
	return fusion->setup.has_colours ? LIGHT_IR : LIGHT_PULSE;
}

static struct beat_shape shape_of(const struct window_fusion *fusion,
				  const struct window_beat *found, int64_t cycle)
{
	enum light_channel channel = perfusion_channel(fusion);
	/* The light itself is lowest a little after its wave is. */
	int64_t end = found->valley_at + (int64_t)(PAST_VALLEY_SHARE * cycle);

	return (struct beat_shape){
		.valley_at = found->valley_at,
		.red_height = height_of(fusion, LIGHT_RED, found),
		.ir_height = height_of(fusion, LIGHT_IR, found),
		.pressure = -found->valley / found->peak,
		.perfusion_percent = 100 * history_range(&fusion->history, channel, end, cycle) /
				     fabs(history_level(&fusion->history, channel, end, cycle)),
	};
}

static struct beat take_beat(struct window_fusion *fusion, const struct window_beat *found)
{
	const struct history *history = &fusion->history;
	double rate_hz = fusion->resampler.rate_hz;
	int64_t cycle = lround(period(fusion)), end = found->valley_at;
	struct beat beat = beat_at(VITALS_ROLE_PPG, fusion->start_s + found->steepest_at / rate_hz);

	if (fusion->last_beat_at > fusion->flawed_until[FLAW_GAP])
		beat.interval_s = (found->steepest_at - fusion->last_beat_at) / rate_hz;
	beat.amplitude = found->peak - found->valley;
	beat.baseline = fusion->sign * history_level(history, LIGHT_PULSE, end, cycle);
	beat.earlier_baseline =
		fusion->sign * history_level(history, LIGHT_PULSE, end - cycle / 2, cycle);
	beat.is_odd =
		!found->has_own_peak || !outlier_filter_add(&fusion->amplitudes, beat.amplitude);

	fusion->last_beat_at = found->steepest_at;
	fused_rate_take_interval(&fusion->rate, beat.interval_s);
	if (!beat.is_odd)
		fusion->shape = shape_of(fusion, found, cycle);
	return beat;
}

static double crossing_rate(const struct window_fusion *fusion)
{
	double rate_hz = fusion->resampler.rate_hz;
	float wave[HISTORY_LENGTH];

	history_wave(&fusion->history, LIGHT_PULSE, history_wave_end(&fusion->history),
		     fusion->buffer_length, wave);
	return 60 * rate_hz /
	       crossings_period(wave, fusion->buffer_length, fusion->settings->threshold,
				fused_rate_debounce_s(&fusion->rate) * rate_hz);
}

static struct colour measure(const struct window_fusion *fusion, enum light_channel channel)
{
	const struct history *history = &fusion->history;

	return (struct colour){
		.level = fabs(history_level(history, channel, history_wave_end(history),
					    fusion->buffer_length)),
		.deviation = history_deviation(history, channel, fusion->buffer_length),
		.height = NAN,
	};
}

/* The noise floors are given for one band; the filters in use pass more or less than that. */
static double noise_scale(const struct window_fusion *fusion)
{
	double passed_hz = smoother_noise_share(&fusion->smoother) * fusion->resampler.rate_hz -
			   1 / fusion->settings->baseline_s;

	return sqrt(fmax(0, passed_hz) /
		    (1 / COMPENSATION_SMOOTHING_S - 1 / COMPENSATION_BASELINE_S));
}

static int64_t buffer_start(const struct window_fusion *fusion)
{
	return history_wave_end(&fusion->history) + 1 - fusion->buffer_length;
}

static void estimate_spo2(struct window_fusion *fusion, struct colour ir)
{
	struct beat_shape shape = fusion->shape;
	struct colour red = measure(fusion, LIGHT_RED);

	red.height = shape.red_height;
	ir.height = shape.ir_height;
	/* Clipping cuts one colour's wave short, so the estimate fails. */
	if (fusion->flawed_until[FLAW_CLIPPED] >= buffer_start(fusion))
		red.level = NAN;
	saturation_update(&fusion->saturation, red, ir, noise_scale(fusion), shape.pressure);
}

static bool has_perfusion(const struct window_fusion *fusion)
{
	return fusion->setup.is_counts || fusion->setup.has_colours;
}

static void estimate(struct window_fusion *fusion)
{
	if (fusion->shape.valley_at < buffer_start(fusion))
		fusion->shape = NO_SHAPE;
	if (has_perfusion(fusion)) {
		struct colour ir = measure(fusion, perfusion_channel(fusion));
		double percent = 100 * fusion->settings->perfusion_factor * ir.deviation / ir.level;

		if (perfusion_update(&fusion->perfusion, percent, fusion->shape.perfusion_percent))
			reset_estimates(fusion);
		if (fusion->setup.has_colours && !perfusion_is_frozen(&fusion->perfusion))
			estimate_spo2(fusion, ir);
	}
	fused_rate_update(&fusion->rate, crossing_rate(fusion),
			  perfusion_is_frozen(&fusion->perfusion));
	smoother_follow(&fusion->smoother, fusion->rate.average.mean);
}

static bool take_sample(struct window_fusion *fusion, const struct light *sample, struct beat *beat)
{
	struct light smooth = smoother_step(&fusion->smoother, sample);
	struct history *history = &fusion->history;
	struct window_beat found;

	history_add(history, &smooth);

	int64_t since_full = buffer_start(fusion) - history->reach;

	if (since_full >= 0 && since_full % fusion->estimate_every == 0)
		estimate(fusion);
	if (!window_step(&fusion->window, history, fusion->settings->window * period(fusion),
			 &found))
		return false;
	*beat = take_beat(fusion, &found);
	return fusion->perfusion.status != VITALS_STATUS_LOW_PERFUSION;
}

static bool step(void *method, const struct light *frame, struct beat *beat)
{
	struct window_fusion *fusion = method;
	struct light light = as_light(fusion, *frame), samples[RESAMPLER_MAX_SAMPLES];
	size_t n = resampler_push(&fusion->resampler, &light, samples);
	bool found = false;

	/* Any window is longer than a frame, so there is one beat at most. */
	for (size_t i = 0; i < n; i++)
		found |= take_sample(fusion, &samples[i], beat);
	return found;
}

static struct ppg_readings read_estimates(void *method)
{
	const struct window_fusion *fusion = method;
	const struct outlier_filter *percent = &fusion->perfusion.shown;
	bool is_young = fusion->history.n_samples < AVERAGING_S * fusion->resampler.rate_hz;
	enum vitals_status if_none = is_young ? VITALS_STATUS_SETTLING : VITALS_STATUS_NOISY;

	/* A frozen number would pass for a fresh one. */
	if (perfusion_is_frozen(&fusion->perfusion))
		return ppg_readings_withheld(fusion->perfusion.status);

	struct ppg_readings readings = ppg_readings_withheld(if_none);

	if (!outlier_filter_is_settled(&fusion->rate.average))
		return readings;
	readings.pulse_rate = reading_ok(fusion->rate.average.mean);
	if (outlier_filter_is_settled(percent))
		readings.perfusion_index = reading_ok(percent->mean);
	if (percent->mean < fusion->setup.settings->spo2.min_perfusion)
		readings.ratio = readings.spo2 = reading_withheld(VITALS_STATUS_LOW_PERFUSION);
	else
		saturation_read(&fusion->saturation, if_none, &readings);
	return readings;
}

const struct ppg_method window_fusion_method = { create, restart, mark, step, read_estimates };
