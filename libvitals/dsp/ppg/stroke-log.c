// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/stroke-log.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* Half as long again as the slowest pulse. Anything longer is a pause, and no interval. */
static const double LONGEST_PERIOD_S = 3;
#define MIN_PERIODS 2
#define MIN_MEASURES 3
static const float TRIMMED_SHARE = 0.25f;

struct series {
	float values[STROKE_LOG_LENGTH];
	size_t n;
};

void stroke_log_init(struct stroke_log *log, const struct vitals_settings *settings,
		     double refractory_s, double start_s)
{
	*log = (struct stroke_log){
		.settings = settings,
		.refractory_s = refractory_s,
		.steepest_s = -INFINITY,
		.start_s = start_s,
		.flawed_until_s = { [FLAW_GAP] = -INFINITY, [FLAW_CLIPPED] = -INFINITY },
	};
}

void stroke_log_mark(struct stroke_log *log, enum flaw flaw, double until_s)
{
	log->flawed_until_s[flaw] = until_s;
}

static const struct logged_stroke *stroke_at(const struct stroke_log *log, size_t age)
{
	return &log->strokes[(log->n_added - 1 - age) % STROKE_LOG_LENGTH];
}

bool stroke_log_add(struct stroke_log *log, const struct stroke *stroke, struct beat *beat)
{
	double interval_s = stroke->steepest_s - log->steepest_s;
	double gap_s = log->flawed_until_s[FLAW_GAP];

	if (interval_s < log->refractory_s || stroke->trough_s <= gap_s)
		return false;

	bool follows_last = interval_s <= LONGEST_PERIOD_S && log->steepest_s > gap_s;
	/* Steep drift can cancel a rise that the method still recognizes. */
	bool rises = stroke->amplitude > 0;
	bool is_whole = rises && stroke->trough_s > log->flawed_until_s[FLAW_CLIPPED];
	struct logged_stroke logged = {
		.peak_s = stroke->peak_s,
		.period_s = follows_last ? stroke->peak_s - stroke_at(log, 0)->peak_s : NAN,
		.perfusion = is_whole ? stroke->perfusion : NAN,
		.ratio = is_whole ? stroke->ratio : NAN,
	};

	log->strokes[log->n_added++ % STROKE_LOG_LENGTH] = logged;
	log->steepest_s = stroke->steepest_s;

	*beat = beat_at(VITALS_ROLE_PPG, stroke->steepest_s);
	beat->interval_s = follows_last ? interval_s : NAN;
	beat->amplitude = rises ? stroke->amplitude : NAN;
	beat->baseline = stroke->baseline;
	return true;
}

static void series_add(struct series *series, float value)
{
	if (isfinite(value))
		series->values[series->n++] = value;
}

/* The mean of the middle values, since a knock spoils a beat or two by any amount. */
static struct vitals_reading typical(struct series *series, double scale,
				     enum vitals_status if_too_few)
{
	if (series->n < MIN_MEASURES)
		return reading_withheld(if_too_few);

	double value = scale * trimmed_mean(series->values, series->n, TRIMMED_SHARE);

	return value > 0 && isfinite(value) ? reading_ok(value) :
					      reading_withheld(VITALS_STATUS_NOISY);
}

struct ppg_readings stroke_log_read(const struct stroke_log *log, double now_s)
{
	bool is_early = now_s - log->start_s < AVERAGING_S;
	enum vitals_status too_few = is_early ? VITALS_STATUS_SETTLING : VITALS_STATUS_NOISY;
	struct series periods = { 0 }, perfusions = { 0 }, ratios = { 0 };

	if (now_s - log->steepest_s > LONGEST_PERIOD_S)
		return ppg_readings_withheld(is_early ? too_few : VITALS_STATUS_NO_PULSE);

	for (size_t age = 0; age < MIN(log->n_added, STROKE_LOG_LENGTH); age++) {
		const struct logged_stroke *stroke = stroke_at(log, age);

		if (stroke->peak_s < now_s - AVERAGING_S)
			break;
		series_add(&periods, stroke->period_s);
		series_add(&perfusions, stroke->perfusion);
		series_add(&ratios, stroke->ratio);
	}

	struct ppg_readings readings = {
		.pulse_rate = periods.n < MIN_PERIODS ?
				      reading_withheld(too_few) :
				      reading_ok(60 / mean(periods.values, periods.n)),
		.perfusion_index = typical(&perfusions, 100, too_few),
		.ratio = typical(&ratios, 1, too_few),
	};

	if (readings.perfusion_index.value < log->settings->spo2.min_perfusion)
		readings.ratio = reading_withheld(VITALS_STATUS_LOW_PERFUSION);
	readings.spo2 = spo2_from_ratio(log->settings, readings.ratio, 0);
	return readings;
}
