// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/rhythm.h"
#include "common/macro.h"
#include "libvitals/dsp/filter/spectrum.h"
#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/statistics.h"

#define SLOPE_RATE_HZ (TRACE_RATE_HZ / 2)
#define WINDOW (AVERAGING_S * SLOPE_RATE_HZ)
#define HARMONICS 4

static const size_t MIN_WINDOW = 3 * SLOPE_RATE_HZ / 2;
static const size_t RECENT = 5 * SLOPE_RATE_HZ / 2;
static const float BIN_PER_MINUTE = 4;
static const float SLOWEST_PER_MINUTE = 26;
static const float FASTEST_PER_MINUTE = 260;
/* A slope this many times a usual second's steepest is a knock, and would drown the spectrum. */
static const float SLOPE_LIMIT = 2;
static const float USUAL_SECOND = 0.65f;
static const float TAPER_SHARE = 0.8f;
/* Slopes favour harmonics and hiss; above this the spectrum is tilted back. */
static const float TILT_PER_MINUTE = 90;
static const float HARMONIC_WEIGHTS[HARMONICS] = { 1, 0.7f, 0.5f, 0.35f };
/* Half the width of a line, and how far a harmonic may stray, for each multiple. */
static const float LINE_WIDTH_PER_MINUTE = 11;
static const float HARMONIC_SPREAD = 0.03f;

void rhythm_init(struct rhythm *rhythm)
{
	spectrum_tune(rhythm->tuning, RHYTHM_BINS, BIN_PER_MINUTE / 60, SLOPE_RATE_HZ);
}

static size_t take_slopes(float slopes[static WINDOW], const struct trace *trace)
{
	size_t n = CLAMP((trace->n_samples - 2) / 2, 0, WINDOW);
	const float *x = trace_from(trace, LIGHT_PULSE, trace->n_samples - 2 * n - 2);

	for (size_t i = 0; i < n; i++, x += 2)
		slopes[i] = x[3] + x[2] - x[1] - x[0];
	return n;
}

/* Limits knocks, and scales the slopes to about 1. Returns the scale. */
static float tame(float *slopes, size_t n)
{
	float steepest[AVERAGING_S] = { 0 };

	for (size_t i = 0; i < n; i++)
		steepest[i / SLOPE_RATE_HZ] = MAX(steepest[i / SLOPE_RATE_HZ], fabsf(slopes[i]));

	float usual = quantile(steepest, howmany(n, SLOPE_RATE_HZ), USUAL_SECOND);

	for (size_t i = 0; i < n && usual > 0; i++)
		slopes[i] = CLAMP(slopes[i] / usual, -SLOPE_LIMIT, SLOPE_LIMIT);
	return usual;
}

static void describe_slopes(struct rhythm *rhythm, const float *slopes, size_t n, float scale)
{
	size_t n_recent = MIN(n, RECENT);
	float mean = 0, squares = 1e-12f, cubes = 0, recent = 0, jitter = 0;

	for (size_t i = 0; i < n; i++)
		mean += slopes[i];
	mean /= n;
	for (size_t i = 0; i < n; i++) {
		float slope = slopes[i] - mean;

		squares += slope * slope;
		cubes += slope * slope * slope;
		if (i >= n - n_recent)
			recent += slope * slope;
		if (i > 0)
			jitter += (slopes[i] - slopes[i - 1]) * (slopes[i] - slopes[i - 1]);
	}

	float rms = sqrtf(squares / n);

	rhythm->slope_rms = rms * scale;
	rhythm->skew = cubes / squares / rms;
	rhythm->recent_share = sqrtf(recent / n_recent) / rms;
	rhythm->hiss = jitter / squares / 2;
}

static float amplitude_at(const float *amplitude, float bin)
{
	size_t below = bin;

	if (below + 1 >= RHYTHM_BINS)
		return 0;
	return amplitude[below] + (bin - below) * (amplitude[below + 1] - amplitude[below]);
}

/* High if the harmonics of `bin` are peaks with valleys between; low for its double and half. */
static float comb_score(const float *amplitude, float bin)
{
	float score = 0, before = amplitude_at(amplitude, bin / 2);

	for (size_t k = 1; k <= HARMONICS && (k + 0.5f) * bin < RHYTHM_BINS - 1; k++) {
		float after = amplitude_at(amplitude, (k + 0.5f) * bin);

		score += HARMONIC_WEIGHTS[k - 1] *
			 (amplitude_at(amplitude, k * bin) - (before + after) / 2);
		before = after;
	}
	return score;
}

static float best_fundamental(const float *amplitude)
{
	float best = 0, best_score = -INFINITY;

	for (size_t step = 2 * SLOWEST_PER_MINUTE / BIN_PER_MINUTE;
	     step <= 2 * FASTEST_PER_MINUTE / BIN_PER_MINUTE; step += step < 60 ? 1 : 2) {
		float score = comb_score(amplitude, step / 2.f);

		if (score > best_score) {
			best_score = score;
			best = step / 2.f;
		}
	}
	return best + peak_offset(comb_score(amplitude, best - 0.5f), best_score,
				  comb_score(amplitude, best + 0.5f)) /
			      2;
}

static void weigh_lines(struct rhythm *rhythm, const float *amplitude, float fundamental)
{
	float on = 0, off = 1e-12f, strongest = 1e-12f, rival = 0;
	size_t n_on = 0, n_off = 0;
	size_t last = MIN(RHYTHM_BINS - 2, MAX(3.5f * fundamental, 0));

	for (size_t bin = MAX(fundamental * 0.4f, SLOWEST_PER_MINUTE / BIN_PER_MINUTE); bin <= last;
	     bin++) {
		float multiple = MAX(1, (int)(bin / fundamental + 0.5f));
		float distance = fabsf(bin - multiple * fundamental);
		float width = LINE_WIDTH_PER_MINUTE / BIN_PER_MINUTE +
			      HARMONIC_SPREAD * (multiple - 1) * fundamental;
		float here = amplitude[bin];

		if (distance <= MIN(width, fundamental / 4)) {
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

void rhythm_update(struct rhythm *rhythm, const struct trace *trace)
{
	float slopes[WINDOW], amplitude[RHYTHM_BINS];
	size_t n = take_slopes(slopes, trace);

	rhythm->per_minute = 0;
	if (n < MIN_WINDOW)
		return;

	describe_slopes(rhythm, slopes, n, tame(slopes, n));
	spectrum_taper(slopes, n, TAPER_SHARE);
	spectrum_power(amplitude, rhythm->tuning, RHYTHM_BINS, slopes, n);
	for (size_t bin = 0; bin < RHYTHM_BINS; bin++) {
		float tilt = bin * BIN_PER_MINUTE / TILT_PER_MINUTE;

		amplitude[bin] = sqrtf(amplitude[bin] / (1 + tilt * tilt));
	}

	float fundamental = best_fundamental(amplitude);

	rhythm->per_minute = fundamental * BIN_PER_MINUTE;
	weigh_lines(rhythm, amplitude, fundamental);
}
