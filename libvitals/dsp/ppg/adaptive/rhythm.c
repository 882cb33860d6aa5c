// SPDX-License-Identifier: MIT
#include <float.h>

#include "common/macro.h"
#include "libvitals/dsp/filter/spectrum.h"
#include "libvitals/dsp/ppg/adaptive/rhythm.h"
#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/statistics.h"

/* Half the rate of the trace. */
#define SLOPE_RATE_HZ 25
#define WINDOW (AVERAGING_S * SLOPE_RATE_HZ)
#define MIN_WINDOW (3 * SLOPE_RATE_HZ / 2)
#define RECENT (5 * SLOPE_RATE_HZ / 2)

#define BIN_PER_MINUTE 4
static const int SLOWEST_BIN = 28 / BIN_PER_MINUTE;
static const int FASTEST_BIN = 260 / BIN_PER_MINUTE;

/* A slope this many times a usual second's steepest is a knock, and would drown the spectrum. */
static const float SLOPE_LIMIT = 2;
static const float USUAL_SECOND_QUANTILE = 0.65f;
static const float TAPER_SHARE = 0.8f;
/* Slopes favour harmonics and hiss; above this the spectrum is tilted back. */
static const float TILT_PER_MINUTE = 120;
/* More would let a swinging arm, at half the rate of the steps, pass for the fundamental. */
static const float SECOND_HARMONIC_WEIGHT = 0.071f;
/* Half the width of a line, and how far each further harmonic may stray. */
static const float LINE_WIDTH_BINS = 2.75f;
static const float HARMONIC_SPREAD = 0.03f;
#define HARMONICS 3
static const float LASTING_WEIGHT = 0.09f;
#define MAX_VALLEY_STEP_BINS 4
/* On a sloping floor the higher side counts for more, or the edge of a noise band is a line. */
static const float UNEVEN_FLOOR_WEIGHT = 0.25f;
/* So that no one harmonic decides, for or against. */
static const float LEAST_LOG_HEIGHT = -0.1f;
static const float MOST_LOG_HEIGHT = 1;
static const float STEADY_SHARE = 0.05f;

void rhythm_init(struct rhythm *rhythm)
{
	spectrum_tune(rhythm->tuning, RHYTHM_BINS, 0, BIN_PER_MINUTE / 60., SLOPE_RATE_HZ);
}

void rhythm_restart(struct rhythm *rhythm)
{
	rhythm->n_spectra = rhythm->steady_s = rhythm->age_s = 0;
	rhythm->per_minute = rhythm->prominence = 0;
}

static size_t take_slopes(float slopes[static WINDOW], const struct trace *trace)
{
	int64_t n = CLAMP((trace->n_samples - 2) / 2, 0, (int64_t)WINDOW);
	const float *x = trace_from(trace, LIGHT_PULSE, trace->n_samples - 2 * n - 2);

	for (int64_t i = 0; i < n; i++, x += 2)
		slopes[i] = (x[3] - x[1] + x[2] - x[0]) * (TRACE_RATE_HZ / 4.f);
	return n;
}

static float largest_size(const float *values, size_t n)
{
	float largest = 0;

	for (size_t i = 0; i < n; i++)
		largest = MAX(largest, fabsf(values[i]));
	return largest;
}

/* Limits knocks, and scales the slopes to about 1. Returns the scale. */
static float tame(float *slopes, size_t n)
{
	float steepest[AVERAGING_S] = { 0 };
	size_t n_seconds = 0;

	for (size_t first = 0; first < n; first += SLOPE_RATE_HZ, n_seconds++)
		steepest[n_seconds] = largest_size(slopes + first, MIN(n - first, SLOPE_RATE_HZ));

	float usual = quantile(steepest, n_seconds, USUAL_SECOND_QUANTILE);
	float gain = usual >= FLT_MIN ? 1 / usual : 0;

	for (size_t i = 0; i < n; i += 4)
		quad_store(slopes + i, quad_load(slopes + i) * gain);
	for (size_t i = 0; steepest[n_seconds - 1] * gain > SLOPE_LIMIT && i < n; i++)
		slopes[i] = CLAMP(slopes[i], -SLOPE_LIMIT, SLOPE_LIMIT);
	return usual;
}

static void describe_slopes(struct rhythm *rhythm, const float *slopes, size_t n, float scale)
{
	size_t n_recent = MIN(n, RECENT);
	const float *recent = slopes + n - n_recent;
	float squares = dot(slopes, slopes, n) + NEGLIGIBLE;
	quad cubes = { 0 };

	for (size_t i = n % 4; i < n; i += 4)
		cubes += quad_load(slopes + i) * quad_load(slopes + i) * quad_load(slopes + i);

	float rms = sqrtf(squares / n);
	float recent_rms = sqrtf(dot(recent, recent, n_recent) / n_recent);

	rhythm->skew = quad_sum(cubes) / squares / rms;
	rhythm->recent_slope = recent_rms * scale;
	rhythm->recent_share = recent_rms / rms;
	rhythm->hiss = 1 - fmaxf(0, dot(slopes, slopes + 1, n - 1) / squares);
}

static float at(const float *amplitude, float bin)
{
	return spectrum_at(amplitude, RHYTHM_BINS, bin);
}

/* High for a line with valleys half way to its neighbours; low for its double and its half. */
static float comb_score(const float *amplitude, float bin)
{
	float between = at(amplitude, 1.5f * bin);
	float first = at(amplitude, bin) - (at(amplitude, 0.5f * bin) + between) / 2;

	if (2.5f * bin >= RHYTHM_BINS - 1)
		return first;
	return first + SECOND_HARMONIC_WEIGHT *
			       (at(amplitude, 2 * bin) - (between + at(amplitude, 2.5f * bin)) / 2);
}

static float best_fundamental(const float *amplitude)
{
	float best_score = -INFINITY;
	int best = SLOWEST_BIN;

	for (int bin = SLOWEST_BIN; bin <= FASTEST_BIN; bin++) {
		float score = comb_score(amplitude, bin);

		if (score > best_score) {
			best_score = score;
			best = bin;
		}
	}
	return best + peak_offset(comb_score(amplitude, best - 1), best_score,
				  comb_score(amplitude, best + 1));
}

static void weigh_lines(struct rhythm *rhythm, const float *amplitude, float fundamental)
{
	float on = 0, off = NEGLIGIBLE, strongest = NEGLIGIBLE, rival = 0;
	int first = MAX(0.4f * fundamental, SLOWEST_BIN - 1);
	int last = MIN((HARMONICS + 0.5f) * fundamental, RHYTHM_BINS - 2);
	int n_on = 0, n_off = 0;

	for (int bin = first; bin <= last; bin++) {
		float multiple = MAX(1, (int)(bin / fundamental + 0.5f));
		float width = LINE_WIDTH_BINS + HARMONIC_SPREAD * (multiple - 1) * fundamental;
		float here = amplitude[bin];

		if (fabsf(bin - multiple * fundamental) <= MIN(width, fundamental / 4)) {
			on += here * here;
			n_on++;
			strongest = MAX(strongest, here);
		} else {
			off += here * here;
			n_off++;
			if (here > amplitude[bin - 1] && here >= amplitude[bin + 1])
				rival = MAX(rival, here);
		}
	}
	rhythm->contrast = on * n_off / (off * MAX(n_on, 1));
	rhythm->rival = rival / strongest;
}

static float prominence(const float *amplitude, float fundamental)
{
	float step = MIN(fundamental / 6, MAX_VALLEY_STEP_BINS), sum = 0;

	for (int k = 1; k <= HARMONICS && (k + 0.5f) * fundamental < RHYTHM_BINS - 1; k++) {
		float line = k * fundamental, below = 0, above = 0;

		for (int i = 2; i <= 4; i++) {
			below += at(amplitude, line - i * step) / 3;
			above += at(amplitude, line + i * step) / 3;
		}

		float base = (below + above) / 2 + UNEVEN_FLOOR_WEIGHT * fabsf(below - above);
		float height = logf((at(amplitude, line) + NEGLIGIBLE) / (base + NEGLIGIBLE));

		sum += CLAMP(height, LEAST_LOG_HEIGHT, MOST_LOG_HEIGHT);
	}
	return sum;
}

static void remember(struct rhythm *rhythm, const float *amplitude, float fundamental)
{
	float weight = fmaxf(1.f / ++rhythm->n_spectra, rhythm->age_s * LASTING_WEIGHT);

	for (size_t bin = 0; bin < RHYTHM_BINS; bin++)
		rhythm->lasting[bin] += weight * (amplitude[bin] - rhythm->lasting[bin]);
	rhythm->prominence = prominence(rhythm->lasting, fundamental);
}

static void find_lines(struct rhythm *rhythm, float *slopes, size_t n)
{
	float amplitude[RHYTHM_BINS];

	spectrum_taper(slopes, n, TAPER_SHARE);
	spectrum_power(amplitude, rhythm->tuning, RHYTHM_BINS, slopes, n);
	for (int bin = 0; bin < RHYTHM_BINS; bin++) {
		float tilt = bin * (BIN_PER_MINUTE / TILT_PER_MINUTE);

		amplitude[bin] = sqrtf(amplitude[bin] / (1 + tilt * tilt));
	}

	float fundamental = best_fundamental(amplitude);
	bool steady = is_near(fundamental * BIN_PER_MINUTE, rhythm->per_minute, STEADY_SHARE);

	rhythm->per_minute = fundamental * BIN_PER_MINUTE;
	rhythm->steady_s =
		steady && n >= WINDOW - SLOPE_RATE_HZ ? rhythm->steady_s + rhythm->age_s : 0;
	weigh_lines(rhythm, amplitude, fundamental);
	if (n >= WINDOW / 2)
		remember(rhythm, amplitude, fundamental);
}

void rhythm_update(struct rhythm *rhythm, const struct trace *trace, bool with_spectrum)
{
	float slopes[WINDOW] = { 0 };
	size_t n = take_slopes(slopes, trace);

	if (n < MIN_WINDOW)
		return;

	float scale = tame(slopes, n);

	remove_mean(slopes, n);
	describe_slopes(rhythm, slopes, n, scale);
	rhythm->age_s++;
	if (with_spectrum) {
		find_lines(rhythm, slopes, n);
		rhythm->age_s = 0;
	}
}
