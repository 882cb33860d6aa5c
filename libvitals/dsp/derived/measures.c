// SPDX-License-Identifier: MIT
#include "libvitals/dsp/derived/measures.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

static const double VARIABILITY_WINDOW_S = 60;
static const double VARIABILITY_LEAST_S = 30;
/* The usual rule for telling a normal interval from those around a premature beat. */
static const float NORMAL_CHANGE_SHARE = 0.2f;
/* Leaving out more than this would leave a variability that the heart does not have. */
static const float MOST_ABNORMAL_SHARE = 0.25f;

static const double SLOWEST_BREATH_S = 12;
#define PLETH_WINDOWS 3
static const float LEAST_MEASURED_SHARE = 0.8f;
static const size_t LEAST_PLETH_PULSES = 5;

/* No pulse reaches even the ear this soon, so a closer R peak belongs to the next one. */
static const double SHORTEST_ARRIVAL_S = 0.08;
static const double LONGEST_ARRIVAL_S = 0.9;
static const float MOST_ARRIVAL_SPREAD_S = 0.04f;
static const size_t LEAST_ARRIVALS = 3;

struct interval_sums {
	double total_s, squares, change_squares;
	unsigned n_normal, n_changes;
};

static struct interval_sums sum_intervals(const struct beat_log *log, size_t n)
{
	struct interval_sums sums = { 0 };
	float before = NAN, normal_before = NAN;

	while (n--) {
		float interval = beat_log_at(log, n)->interval_s;
		bool normal = is_near(interval, before, NORMAL_CHANGE_SHARE);

		before = interval;
		if (normal) {
			sums.total_s += interval;
			sums.squares += (double)interval * interval;
			sums.n_normal++;
		}
		if (normal && !isnan(normal_before)) {
			sums.change_squares +=
				(interval - normal_before) * (interval - normal_before);
			sums.n_changes++;
		}
		normal_before = normal ? interval : NAN;
	}
	return sums;
}

void interval_variability(const struct beat_log *log, double now_s, struct vitals_reading *rmssd,
			  struct vitals_reading *sdnn)
{
	size_t n = beat_log_count_since(log, now_s - VARIABILITY_WINDOW_S);
	struct interval_sums sums = sum_intervals(log, n);

	if (n == 0 || now_s - beat_log_at(log, n - 1)->time_s < VARIABILITY_LEAST_S) {
		*rmssd = *sdnn = reading_withheld(VITALS_STATUS_SETTLING);
		return;
	}
	if (sums.n_normal < (1 - MOST_ABNORMAL_SHARE) * n || sums.n_changes == 0) {
		*rmssd = *sdnn = reading_withheld(VITALS_STATUS_IRREGULAR);
		return;
	}

	double variance =
		(sums.squares - sums.total_s * sums.total_s / sums.n_normal) / (sums.n_normal - 1);

	*rmssd = reading_ok(1000 * sqrt(sums.change_squares / sums.n_changes));
	*sdnn = reading_ok(1000 * sqrt(MAX(variance, 0)));
}

/* NaN if too many of the pulses from age `first` up to `end` could not be measured. */
static float amplitude_swing(const struct beat_log *pulses, size_t first, size_t end)
{
	float largest = 0, smallest = INFINITY;
	size_t n = 0;

	for (size_t age = first; age < end; age++) {
		float amplitude = beat_log_at(pulses, age)->amplitude;

		if (amplitude > 0) {
			largest = MAX(largest, amplitude);
			smallest = MIN(smallest, amplitude);
			n++;
		}
	}
	if (n < LEAST_PLETH_PULSES || n < LEAST_MEASURED_SHARE * (end - first))
		return NAN;
	return 1 - smallest / largest;
}

struct vitals_reading pleth_variability(const struct beat_log *pulses, double now_s)
{
	float swings[PLETH_WINDOWS];
	size_t n = 0, first = 0, n_newest = 0;

	for (int window = 1; window <= PLETH_WINDOWS; window++) {
		size_t end = beat_log_count_since(pulses, now_s - window * SLOWEST_BREATH_S);

		swings[n] = amplitude_swing(pulses, first, end);
		n += !isnan(swings[n]);
		n_newest = window == 1 ? end : n_newest;
		first = end;
	}
	if (n < PLETH_WINDOWS - 1)
		return reading_withheld(first < 2 * n_newest ? VITALS_STATUS_SETTLING :
							       VITALS_STATUS_NOISY);
	return reading_ok(100 * median(swings, n));
}

struct vitals_reading arrival_time(const struct beat_log *heartbeats, const struct beat_log *pulses,
				   double now_s)
{
	size_t n_pulses = beat_log_count_since(pulses, now_s - AVERAGING_S);
	size_t n_heartbeats =
		beat_log_count_since(heartbeats, now_s - AVERAGING_S - LONGEST_ARRIVAL_S);
	float delays[BEAT_LOG_LENGTH];
	size_t n = 0;

	for (size_t age = 0; age < n_pulses; age++) {
		double pulse_s = beat_log_at(pulses, age)->time_s;
		size_t cause = beat_log_count_since(heartbeats, pulse_s - SHORTEST_ARRIVAL_S);

		if (cause < n_heartbeats &&
		    pulse_s - beat_log_at(heartbeats, cause)->time_s < LONGEST_ARRIVAL_S)
			delays[n++] = pulse_s - beat_log_at(heartbeats, cause)->time_s;
	}
	if (n < LEAST_ARRIVALS)
		return reading_withheld(VITALS_STATUS_SETTLING);
	if (quantile(delays, n, 0.75f) - quantile(delays, n, 0.25f) > MOST_ARRIVAL_SPREAD_S)
		return reading_withheld(VITALS_STATUS_IRREGULAR);
	return reading_ok(1000 * trimmed_mean(delays, n, 0.25f));
}
