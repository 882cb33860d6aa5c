// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/ecg/method.h"
#include "libvitals/dsp/integer/ecg-chain.h"
#include "libvitals/dsp/integer/host/adapter.h"
#include "libvitals/dsp/statistics.h"

/* The threshold is crossed somewhere within the QRS, so its peak is no further than this. */
static const double PEAK_REACH_S = 0.08;

struct pan_tompkins {
	struct adapter adapter;
	struct int_ecg chain;
	int32_t memory[];
};

static int create(void **ret, double rate_hz, const struct vitals_settings *settings,
		  struct vitals_error *error)
{
	struct chain_wish wish = CHAIN_WISH(settings, pan_tompkins);
	size_t words = INT_ECG_WORDS(2 * NUMBER_LIST_MAX, chain_samples(&wish, wish.baseline_s),
				     INT_MAX_WINDOW_TAPS);
	_cleanup_(freep) struct pan_tompkins *method =
		calloc(1, sizeof(*method) + words * sizeof(*method->memory));

	if (!method)
		return fail(error, -ENOMEM, "out of memory");

	int r = chain_design_init(&method->adapter.design, &wish, error);

	if (r < 0)
		return r;
	feed_init(&method->adapter.feed, rate_hz, wish.rate_hz, 1, false);
	method->adapter.band = &method->chain.band;
	method->adapter.detector = &method->chain.detector;
	*ret = TAKE(method);
	return 0;
}

static void start_chain(struct pan_tompkins *method)
{
	int_ecg_init(&method->chain, &method->adapter.design.config, method->memory);
	adapter_begin(&method->adapter);
}

static void restart(void *state, float first, double time_s)
{
	struct pan_tompkins *method = state;

	feed_restart(&method->adapter.feed, &first, time_s);
	start_chain(method);
}

static void mark_gap(void *state)
{
	struct pan_tompkins *method = state;

	int_detector_mark_gap(&method->chain.detector);
}

static float deflection(const struct adapter *adapter, int age)
{
	return fabsf(adapter_signal(adapter, age));
}

/* The R peak is the largest deflection, whichever way it points. */
static bool find_r_peak(struct adapter *adapter, struct beat *beat)
{
	struct age_range range = adapter_search_range(adapter, PEAK_REACH_S, 1);
	int peak = range.youngest;

	for (int age = range.youngest; age <= range.oldest; age++)
		if (deflection(adapter, age) > deflection(adapter, peak))
			peak = age;

	float height = deflection(adapter, peak);
	double offset =
		peak_offset(deflection(adapter, peak - 1), height, deflection(adapter, peak + 1));

	return adapter_make_beat(adapter, VITALS_ROLE_ECG, peak + offset, height, beat);
}

static bool step(void *state, float value, struct beat *beat)
{
	struct pan_tompkins *method = state;
	enum feed_result result;
	bool found = false;
	int32_t sample;

	feed_push(&method->adapter.feed, &value);
	while ((result = feed_pull(&method->adapter.feed, &sample)) != FEED_EMPTY) {
		if (result == FEED_NEW_SCALE)
			start_chain(method);
		if (int_ecg_step(&method->chain, sample) && !found)
			found = find_r_peak(&method->adapter, beat);
	}
	return found;
}

static struct vitals_reading read_rate(void *state)
{
	const struct pan_tompkins *method = state;

	return adapter_rate(&method->adapter);
}

const struct ecg_method pan_tompkins_method = {
	.create = create,
	.restart = restart,
	.mark_gap = mark_gap,
	.step = step,
	.read = read_rate,
};
