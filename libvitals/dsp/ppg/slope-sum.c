// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/integer/host/adapter.h"
#include "libvitals/dsp/integer/ppg-chain.h"
#include "libvitals/dsp/ppg/method.h"
#include "libvitals/dsp/statistics.h"

/* The threshold is crossed somewhere on the rise, so its steepest point is no further than this. */
static const double RISE_REACH_S = 0.16;
static const double PERFUSION_STEPS_PER_PERCENT = 1000;

struct slope_sum {
	struct ppg_setup setup;
	struct adapter adapter;
	struct int_ppg chain;
	bool pulse_rises;
	/* The note has no perfusion index, and its filters would shrink one by up to 60 %. */
	struct {
		int32_t lowest, highest; /* of the unfiltered light, since the last beat */
		uint16_t of_beats[INT_RHYTHM_BEATS];
	} perfusion;
	int32_t memory[];
};

static int create(void **ret, const struct ppg_setup *setup, struct vitals_error *error)
{
	struct chain_wish wish = CHAIN_WISH(setup->settings, slope_sum);
	size_t words = INT_PPG_WORDS(2 * NUMBER_LIST_MAX, chain_samples(&wish, wish.baseline_s),
				     INT_MAX_WINDOW_TAPS);
	_cleanup_(freep) struct slope_sum *method =
		calloc(1, sizeof(*method) + words * sizeof(*method->memory));

	if (!method)
		return fail(error, -ENOMEM, "out of memory");

	int r = chain_design_init(&method->adapter.design, &wish, error);

	if (r < 0)
		return r;
	feed_init(&method->adapter.feed, setup->rate_hz, wish.rate_hz, setup->has_colours ? 2 : 1,
		  setup->has_colours || setup->is_counts);
	method->setup = *setup;
	method->adapter.band = &method->chain.ir.band;
	method->adapter.detector = &method->chain.detector;
	*ret = TAKE(method);
	return 0;
}

/* The ratio is taken from beat to beat of the infrared, so that is preferred to a third signal. */
static void pick_channels(const struct slope_sum *method, const struct light *light,
			  float values[static FEED_MAX_CHANNELS])
{
	values[0] = light->value[method->setup.has_colours ? LIGHT_IR : LIGHT_PULSE];
	values[1] = light->value[LIGHT_RED];
}

static void start_chain(struct slope_sum *method)
{
	int_ppg_init(&method->chain, &method->adapter.design.config, method->memory);
	method->chain.pulse_rises = method->pulse_rises;
	adapter_begin(&method->adapter);
}

static void restart(void *state, const struct light *first, double time_s, int polarity)
{
	struct slope_sum *method = state;
	int direction = method->setup.settings->slope_sum.direction;
	bool polarity_applies = method->setup.is_counts || !method->setup.has_colours;
	float values[FEED_MAX_CHANNELS];

	method->pulse_rises = direction == SLOPE_SUM_AUTO ? polarity_applies && polarity > 0 :
							    direction == SLOPE_SUM_POSITIVE;
	pick_channels(method, first, values);
	feed_restart(&method->adapter.feed, values, time_s);
	start_chain(method);
}

static void mark(void *state, enum flaw flaw)
{
	struct slope_sum *method = state;

	if (flaw == FLAW_GAP)
		int_detector_mark_gap(&method->chain.detector);
	else
		int_ppg_mark_clipped(&method->chain);
}

static float volume(const struct slope_sum *method, int age)
{
	float signal = adapter_signal(&method->adapter, age);

	return method->pulse_rises ? signal : -signal;
}

static float rise(const struct slope_sum *method, int age)
{
	return volume(method, age - 1) - volume(method, age + 1);
}

/* From the foot to the top of the rise that goes through `age`. */
static float height(const struct slope_sum *method, int age)
{
	int oldest = method->adapter.design.config.baseline_taps - 1;
	int top = age - 1, foot = age + 1;

	while (top > 0 && volume(method, top - 1) > volume(method, top))
		top--;
	while (foot < oldest && volume(method, foot + 1) < volume(method, foot))
		foot++;
	return volume(method, top) - volume(method, foot);
}

static bool find_steepest_rise(struct slope_sum *method, struct beat *beat)
{
	struct age_range range = adapter_search_range(&method->adapter, RISE_REACH_S, 2);
	int steepest = range.youngest;

	for (int age = range.youngest; age <= range.oldest; age++)
		if (rise(method, age) > rise(method, steepest))
			steepest = age;

	double offset = peak_offset(rise(method, steepest - 1), rise(method, steepest),
				    rise(method, steepest + 1));

	return adapter_make_beat(&method->adapter, VITALS_ROLE_PPG, steepest + offset,
				 height(method, steepest), beat);
}

static void take_perfusion(struct slope_sum *method, bool was_clipped)
{
	const struct int_rhythm *rhythm = &method->chain.detector.rhythm;
	double swing = method->perfusion.highest - method->perfusion.lowest;
	double level = int_band_level(&method->chain.ir.band);
	double steps = level > 0 ? 100 * PERFUSION_STEPS_PER_PERCENT * swing / level : 0;
	bool is_whole = !was_clipped && int_rhythm_interval(rhythm, 0) != INT_NO_VALUE;

	method->perfusion.of_beats[rhythm->newest] =
		is_whole && steps < UINT16_MAX ? lrint(steps) : INT_NO_VALUE;
}

static bool step_chain(struct slope_sum *method, int32_t ir, int32_t red)
{
	/* Ambient light is already gone. The filters are linear, so that comes to the same. */
	struct int_light frame = { .ir = ir, .red = red, .dark = 0 };
	bool was_clipped = method->chain.is_clipped;

	method->perfusion.lowest = MIN(method->perfusion.lowest, ir);
	method->perfusion.highest = MAX(method->perfusion.highest, ir);
	if (!int_ppg_step(&method->chain, &frame))
		return false;

	take_perfusion(method, was_clipped);
	method->perfusion.lowest = method->perfusion.highest = ir;
	return true;
}

static bool step(void *state, const struct light *light, struct beat *beat)
{
	struct slope_sum *method = state;
	float values[FEED_MAX_CHANNELS];
	int32_t samples[FEED_MAX_CHANNELS] = { 0 };
	enum feed_result result;
	bool found = false;

	pick_channels(method, light, values);
	feed_push(&method->adapter.feed, values);
	while ((result = feed_pull(&method->adapter.feed, samples)) != FEED_EMPTY) {
		if (result == FEED_NEW_SCALE)
			start_chain(method);
		if (step_chain(method, samples[0], samples[1]) && !found)
			found = find_steepest_rise(method, beat);
	}
	return found;
}

static struct ppg_readings read_all(void *state)
{
	const struct slope_sum *method = state;
	const struct adapter *adapter = &method->adapter;
	const struct int_ppg *chain = &method->chain;
	uint16_t perfusion = int_ppg_mean(chain, method->perfusion.of_beats);
	struct vitals_reading ratio =
		adapter_reading(adapter, int_ppg_mean(chain, chain->ratios), INT_RATIO_ONE);

	return (struct ppg_readings){
		.pulse_rate = adapter_rate(adapter),
		.ratio = ratio,
		.spo2 = spo2_from_ratio(method->setup.settings, ratio, 0),
		.perfusion_index = adapter_reading(adapter, perfusion, PERFUSION_STEPS_PER_PERCENT),
	};
}

const struct ppg_method slope_sum_method = {
	.create = create,
	.restart = restart,
	.mark = mark,
	.step = step,
	.read = read_all,
};
