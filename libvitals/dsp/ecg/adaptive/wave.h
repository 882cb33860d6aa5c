/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/trace.h"

/* The ventricles cannot fire again this soon; a second peak is the same beat. */
#define REFRACTORY_S 0.17f

#define SHAPE_LENGTH 16

/* The slopes around a wave's mark, scaled to a sum of squares of 1. */
struct shape {
	float slopes[SHAPE_LENGTH];
};

/*
 * Whatever made a peak in the QRS band: a beat, a P or T wave, or noise. Sizes and heights are
 * natural logarithms throughout the method, so that their differences are free of the scale.
 */
struct wave {
	double time_s;
	unsigned n_gaps;		    /* before it; this may wrap */
	float size;			    /* its RMS in the QRS band */
	float floor;			    /* the same, of the quiet moments before it */
	float height;			    /* from its lowest point to its highest */
	float sharpness;		    /* its typical frequency, in Hz */
	float lean;			    /* 1 if it points only up, -1 if only down */
	float step;			    /* the change of level across it, over its amplitude */
	float amplitude, baseline, width_s; /* as in struct beat */
	struct shape shape;
};

/*
 * Measures the wave at the trace's peak, but for its size and floor. Of two strokes alike in
 * height, `lean` picks the one to mark. A wave below `least_height` is a trifle, and gets only a
 * height and a rough time.
 */
void wave_measure(struct wave *wave, const struct ecg_trace *trace, float lean, float least_height);

static inline bool wave_is_trifle(const struct wave *wave)
{
	return wave->amplitude == 0;
}

/* How far `value` is above `limit`, if at all. */
static inline float excess(float value, float limit)
{
	return value > limit ? value - limit : 0;
}

/* From -1 to 1. */
static inline float shape_likeness(const struct shape *a, const struct shape *b)
{
	float sums[4] = { 0 };

	/* Four sums, so that it is vectorised without a change in the result. */
	for (int i = 0; i < SHAPE_LENGTH; i += 4)
		for (int lane = 0; lane < 4; lane++)
			sums[lane] += a->slopes[i + lane] * b->slopes[i + lane];
	return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

float shape_sharpness(const struct shape *shape);
void shape_blend(struct shape *shape, const struct shape *other, float weight);

/* The newest waves. Each is known by its number, which counts from 0. */
#define WAVE_LOG_LENGTH 64

struct wave_log {
	struct wave waves[WAVE_LOG_LENGTH];
	int64_t n;
};

static inline const struct wave *wave_log_at(const struct wave_log *log, int64_t number)
{
	return &log->waves[(uint64_t)number % WAVE_LOG_LENGTH];
}

static inline int64_t wave_log_oldest(const struct wave_log *log)
{
	return log->n > WAVE_LOG_LENGTH ? log->n - WAVE_LOG_LENGTH : 0;
}

static inline void wave_log_add(struct wave_log *log, const struct wave *wave)
{
	log->waves[(uint64_t)log->n++ % WAVE_LOG_LENGTH] = *wave;
}
