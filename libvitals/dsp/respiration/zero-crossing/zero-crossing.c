// SPDX-License-Identifier: MIT
/* The respiration method of Renesas's application note for the OB1203. */
#include <errno.h>
#include <string.h>

#include "common/error.h"
#include "libvitals/dsp/filter/outlier.h"
#include "libvitals/dsp/respiration/method.h"
#include "libvitals/dsp/respiration/zero-crossing/bank.h"

#define AVERAGED_INTERVALS 8
/* Two beats at 20 a minute. Whole breaths could hide in a longer pause. */
static const double LONGEST_PAUSE_S = 6;

struct zero_crossing {
	const struct zero_crossing_settings *settings;
	struct bank bank;
	struct outlier_filter rate, average;
	struct outlier_filter intervals;

	float log[AMPLITUDE_LOG_LENGTH]; /* the newest last */
	size_t n_logged;
	double next_entry_s;
	double beat_s; /* of the newest beat with an amplitude */
	float amplitude;
};

static int check_baselines(const struct zero_crossing_settings *settings,
			   struct vitals_error *error)
{
	const struct number_list *lengths_s = &settings->baselines_s;
	struct bank bank;

	for (size_t i = 1; i < lengths_s->n; i++)
		if (lengths_s->values[i] <= lengths_s->values[i - 1])
			return fail(error, -EINVAL,
				    "zero_crossing.baselines_s has %g after %g; list them from the "
				    "shortest to the longest",
				    lengths_s->values[i], lengths_s->values[i - 1]);
	bank_init(&bank, settings);
	if (bank.n_needed > AMPLITUDE_LOG_LENGTH)
		return fail(error, -EINVAL,
			    "zero_crossing.baselines_s and zero_crossing.span need %zu amplitudes, "
			    "and the log holds %d; shorten one, or raise zero_crossing.interval_s",
			    bank.n_needed, AMPLITUDE_LOG_LENGTH);
	return 0;
}

static int create(void **ret, const struct vitals_settings *all, struct vitals_error *error)
{
	const struct zero_crossing_settings *settings = &all->zero_crossing;
	size_t n_averaged = lround(settings->averaging_s / settings->interval_s);
	struct outlier_rules rules = {
		.length = lround(settings->outlier_s / settings->interval_s),
		.deviations = settings->outlier_deviations,
		.rise = settings->rate_jump,
		.fall = settings->rate_jump,
		.patience = lround(settings->outlier_run),
	};
	int r = check_baselines(settings, error);

	if (r < 0)
		return r;

	struct zero_crossing *method = calloc(1, sizeof(*method));

	if (!method)
		return fail(error, -ENOMEM, "out of memory");
	method->settings = settings;
	method->beat_s = -INFINITY;
	bank_init(&method->bank, settings);
	outlier_filter_init(&method->rate, rules);
	outlier_filter_init_open(&method->average, n_averaged);
	outlier_filter_init_open(&method->intervals, AVERAGED_INTERVALS);
	*ret = method;
	return 0;
}

static void start_over(struct zero_crossing *method, double time_s)
{
	method->n_logged = 0;
	method->next_entry_s = time_s;
	bank_reset(&method->bank);
	outlier_filter_reset(&method->rate);
	outlier_filter_reset(&method->average);
	outlier_filter_reset(&method->intervals);
}

static void estimate(struct zero_crossing *method)
{
	const struct zero_crossing_settings *settings = method->settings;
	struct baseline_view view = bank_update(&method->bank, method->log);
	bool is_breathing =
		view.depth >= settings->min_depth && view.variation <= settings->max_variation;

	outlier_filter_add(&method->rate,
			   is_breathing ? 60 / (view.cycle * settings->interval_s) : NAN);
	outlier_filter_add(&method->average, method->rate.mean);
}

static void add_entry(struct zero_crossing *method, float amplitude)
{
	size_t n_needed = method->bank.n_needed;

	if (method->n_logged == n_needed)
		memmove(method->log, method->log + 1, --method->n_logged * sizeof(*method->log));
	method->log[method->n_logged++] = amplitude;
	if (method->n_logged == n_needed)
		estimate(method);
}

/* The log goes by the beats' own times, so it does not matter how late they are reported. */
static void take(void *context, const struct beat *beat)
{
	struct zero_crossing *method = context;
	double pause_s = beat->time_s - method->beat_s;

	if (beat->is_odd || !(beat->amplitude > 0 && isfinite(beat->amplitude)) || pause_s <= 0)
		return;
	if (pause_s > LONGEST_PAUSE_S)
		start_over(method, beat->time_s);
	else
		outlier_filter_add(&method->intervals, pause_s);

	/* Entries lie on the line between two beats: steps would cross a short baseline. */
	while (method->next_entry_s < beat->time_s) {
		double share = (method->next_entry_s - method->beat_s) / pause_s;

		add_entry(method, (1 - share) * method->amplitude + share * beat->amplitude);
		method->next_entry_s += method->settings->interval_s;
	}
	method->beat_s = beat->time_s;
	method->amplitude = beat->amplitude;
}

static struct vitals_reading read_rate(void *context, double now_s)
{
	const struct zero_crossing *method = context;
	double per_minute = method->average.mean;

	if (method->n_logged < method->bank.n_needed || now_s - method->beat_s > LONGEST_PAUSE_S)
		return reading_withheld(VITALS_STATUS_SETTLING);
	if (!outlier_filter_is_settled(&method->average))
		return reading_withheld(VITALS_STATUS_IRREGULAR);
	/* The beats sample the breathing, so they cannot show more than half their own rate. */
	if (per_minute < method->settings->min_rate || per_minute > 60 / method->intervals.mean / 2)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	return reading_ok(per_minute);
}

const struct respiration_method zero_crossing_method = { create, take, read_rate };
