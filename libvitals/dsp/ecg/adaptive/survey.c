// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/survey.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* The largest waves may be artefacts or ectopic beats, so several are tried. */
#define N_SEEDS 4
static const float KIN_LIKENESS = 0.8f;
static const float KIN_SIZE = 0.35f;
/* Other waves that come this close to the kin are their rivals. */
static const float RIVAL_SIZE = 0.8f;
static const float RIVAL_HEIGHT = 0.8f;
static const float STEADY_SHARE = 0.12f;

/* Each repeat of a wave adds its merit, so two clean beats prove as much as many noisy ones. */
static const float PROOF = 1.8f;
static const float LEAST_CONTRAST = 0.7f;
static const float UNLIKE_WEIGHT = 0.5f;
static const float LEAST_UNLIKE = 0.006f;
static const float USUAL_UNLIKE = 0.025f;
static const float RIVAL_WEIGHT = 0.6f;
static const float STEADY_BONUS = 0.25f;
/* A moving electrode makes steps. So does a pacemaker, but then they are all the same. */
static const float STEP_WEIGHT = 2.4f;
static const float USUAL_STEP = 0.3f;
static const float STEP_UNLIKE = 0.05f;

/* A P wave is blunt and slow, and seldom this far above the floor; a wide complex is. */
static const float BLUNT_HZ = 12;
static const float FASTEST_P_WAVES_S = 0.4f;
static const float BLUNT_PROMINENCE = 3.3f;
/* Waves this much lower than the known beats must not be blunter. */
static const float FAINT_HEIGHT = 1.1f;

/* These may be the converter's last bit flickering, so they must be steady too. */
static const float VERY_FAINT_HEIGHT = 3;

/* How far a quiet baseline is below the known beats, or how little it rises above its floor. */
static const float QUIET_SIZE = 1.2f;
static const float QUIET_SPREAD = 1.8f;

static int64_t first_since(const struct wave_log *log, double since_s)
{
	int64_t first = log->n;

	while (first > wave_log_oldest(log) && wave_log_at(log, first - 1)->time_s > since_s)
		first--;
	return first;
}

static bool is_kin(const struct wave *wave, const struct wave *seed)
{
	return fabsf(wave->size - seed->size) < KIN_SIZE &&
	       shape_likeness(&wave->shape, &seed->shape) > KIN_LIKENESS;
}

static bool is_rival(const struct wave *wave, const struct wave *seed)
{
	return wave->size > seed->size - RIVAL_SIZE || wave->height > seed->height - RIVAL_HEIGHT;
}

static void add_kin(struct finding *finding, const struct wave *wave)
{
	struct wave *typical = &finding->typical;
	float unlikeness = 1 - shape_likeness(&wave->shape, &typical->shape);
	float weight = 1.f / ++finding->n;

	finding->unlikeness += (unlikeness - finding->unlikeness) / (finding->n - 1);
	shape_blend(&typical->shape, &wave->shape, weight);
	typical->time_s = wave->time_s;
	typical->size += weight * (wave->size - typical->size);
	typical->height += weight * (wave->height - typical->height);
	typical->floor += weight * (wave->floor - typical->floor);
	typical->step += weight * (wave->step - typical->step);
	typical->lean += weight * (wave->lean - typical->lean);
}

static void sum_up(struct finding *finding, const float *intervals, int n)
{
	struct wave *typical = &finding->typical;

	typical->sharpness = shape_sharpness(&typical->shape);
	finding->clutter = (typical->floor + typical->size - RIVAL_SIZE) / 2;
	finding->interval_s = MAX(mean(intervals, n), REFRACTORY_S);
	finding->is_steady = n > 2;
	for (int i = 0; i < n; i++)
		finding->is_steady &= is_near(intervals[i], finding->interval_s, STEADY_SHARE);
}

/* Returns whether the seed has any kin. */
static bool gather(const struct wave_log *log, int64_t first, const struct wave *seed,
		   struct finding *finding)
{
	float intervals[WAVE_LOG_LENGTH] = { 0 };

	*finding = (struct finding){ 0 };
	for (int64_t i = first; i < log->n; i++) {
		const struct wave *wave = wave_log_at(log, i);

		if (!is_kin(wave, seed)) {
			finding->n_rivals += is_rival(wave, seed);
		} else if (finding->n) {
			intervals[finding->n - 1] = wave->time_s - finding->typical.time_s;
			add_kin(finding, wave);
		} else {
			finding->typical = *wave;
			finding->first = i;
			finding->n = 1;
		}
	}
	if (finding->n < 2)
		return false;
	sum_up(finding, intervals, finding->n - 1);
	return true;
}

static float merit(const struct finding *finding)
{
	const struct wave *typical = &finding->typical;
	float step = excess(typical->step, USUAL_STEP) * MIN(1, finding->unlikeness / STEP_UNLIKE);

	return typical->size - typical->floor - LEAST_CONTRAST -
	       UNLIKE_WEIGHT * logf((finding->unlikeness + LEAST_UNLIKE) / USUAL_UNLIKE) -
	       STEP_WEIGHT * step - RIVAL_WEIGHT * finding->n_rivals / finding->n +
	       STEADY_BONUS * finding->is_steady;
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
	int64_t first = first_since(log, since_s);
	float limit = INFINITY;

	for (int i = 0; i < N_SEEDS; i++) {
		const struct wave *seed = largest_under(log, first, limit);

		if (!seed)
			break;
		if (gather(log, first, seed, finding) && merit(finding) * (finding->n - 1) > PROOF)
			return true;
		limit = seed->size;
	}
	return false;
}

bool finding_is_heart(const struct finding *finding, const struct templates *known)
{
	const struct wave *typical = &finding->typical;

	if (known && typical->height < known->height - FAINT_HEIGHT)
		return !templates_find_blunt(known, typical) &&
		       (finding->is_steady || typical->height > known->height - VERY_FAINT_HEIGHT);
	return typical->sharpness > BLUNT_HZ || finding->interval_s < FASTEST_P_WAVES_S ||
	       typical->height - typical->floor > BLUNT_PROMINENCE;
}

bool waves_are_quiet(const struct wave_log *log, double since_s, const struct templates *known)
{
	int64_t first = first_since(log, since_s);
	float size = 0, floor = 0, n = log->n - first;

	if (first == log->n)
		return true;
	for (int64_t i = first; i < log->n; i++) {
		size += wave_log_at(log, i)->size;
		floor += wave_log_at(log, i)->floor;
	}
	if (known)
		return size / n < known->size - QUIET_SIZE;
	return largest_under(log, first, INFINITY)->size - floor / n < QUIET_SPREAD;
}
