// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/survey.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* The largest waves may be artefacts or ectopic beats, so several are tried. */
#define N_SEEDS 4
static const float KIN_LIKENESS = 0.81f;
static const float KIN_SIZE = 0.45f;
/* Sizes are logarithms. The fewer the waves, the further they must stand above the floor. */
static const float LEAST_CONTRAST = 0.7f;
static const float FULL_CONTRAST = 4.5f;
static const float UNLIKE_WEIGHT = 0.52f;
static const float LEAST_UNLIKE = 0.013f;
static const float USUAL_UNLIKE = 0.025f;
static const float STEP_UNLIKE = 0.04f;
static const float STEP_WEIGHT = 2.4f;
static const float USUAL_STEP = 0.3f;
static const float RIVAL_WEIGHT = 0.62f;
static const float RIVAL_HEIGHT = 0.84f;
static const float STEADY_BONUS = 0.23f;
static const float PROOF = 1.8f;
/* Waves within this of the kin's size are their rivals. */
static const float RIVAL_SIZE = 0.78f;

static const float STEADY_SHARE = 0.15f;

static bool is_kin(const struct wave *wave, const struct wave *seed)
{
	return fabsf(wave->size - seed->size) < KIN_SIZE &&
	       shape_likeness(&wave->shape, &seed->shape) > KIN_LIKENESS;
}

static void time_kin(struct finding *finding, const float *intervals, int n)
{
	finding->interval_s = mean(intervals, n);
	finding->is_steady = n > 2;
	for (int i = 0; i < n; i++)
		finding->is_steady &= is_near(intervals[i], finding->interval_s, STEADY_SHARE);
}

static bool gather(const struct wave_log *log, int64_t first, const struct wave *seed,
		   struct finding *finding)
{
	float intervals[WAVE_LOG_LENGTH], likeness = 0;
	struct wave *typical = &finding->typical;
	int n = 0, n_rivals = 0;

	*typical = *seed;
	for (int64_t i = first; i < log->n; i++) {
		const struct wave *wave = wave_log_at(log, i);

		if (!is_kin(wave, seed)) {
			n_rivals += wave->size > seed->size - RIVAL_SIZE ||
				    wave->height > seed->height - RIVAL_HEIGHT;
			continue;
		}
		if (n++) {
			intervals[n - 2] = wave->time_s - typical->time_s;
			likeness += shape_likeness(&wave->shape, &typical->shape);
		} else
			finding->first = i;
		typical->time_s = wave->time_s;
		shape_blend(&typical->shape, &wave->shape, 1.f / n);
		typical->size += (wave->size - typical->size) / n;
		typical->height += (wave->height - typical->height) / n;
		typical->step += (wave->step - typical->step) / n;
		typical->floor += (wave->floor - typical->floor) / n;
	}
	if (n < 2)
		return false;
	typical->sharpness = shape_sharpness(&typical->shape);
	time_kin(finding, intervals, n - 1);

	float unlikeness = 1 - likeness / (n - 1);
	float merit = MIN(typical->size - typical->floor, FULL_CONTRAST) - LEAST_CONTRAST -
		      UNLIKE_WEIGHT * logf((unlikeness + LEAST_UNLIKE) / USUAL_UNLIKE) -
		      STEP_WEIGHT * MAX(0, typical->step - USUAL_STEP) *
			      MIN(1, unlikeness / STEP_UNLIKE) -
		      RIVAL_WEIGHT * n_rivals / n + STEADY_BONUS * finding->is_steady;

	finding->n = n;
	finding->clutter = (typical->floor + typical->size - RIVAL_SIZE) / 2;
	return merit * (n - 1) > PROOF;
}

static const struct wave *largest_under(const struct wave_log *log, int64_t first, float limit)
{
	const struct wave *largest = NULL;

	for (int64_t i = first; i < log->n; i++) {
		const struct wave *wave = wave_log_at(log, i);

		if (wave->size < limit && (!largest || wave->size > largest->size))
			largest = wave;
	}
	return largest;
}

bool survey(const struct wave_log *log, double since_s, struct finding *finding)
{
	int64_t first = log->n;
	float limit = INFINITY;

	while (first > wave_log_oldest(log) && wave_log_at(log, first - 1)->time_s > since_s)
		first--;
	for (int i = 0; i < N_SEEDS; i++) {
		const struct wave *seed = largest_under(log, first, limit);

		if (!seed)
			break;
		if (gather(log, first, seed, finding))
			return true;
		limit = seed->size;
	}
	return false;
}
