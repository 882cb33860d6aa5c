/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Keeps a quotient of scaled values finite when both are 0. */
#define NEGLIGIBLE 1e-12f

float mean(const float *values, size_t n);
void remove_mean(float *values, size_t n);
float dot(const float *a, const float *b, size_t n);
/* Of two series without a mean; 0 if either is flat. */
float correlation(const float *a, const float *b, size_t n);

static inline bool is_near(float value, float reference, float share)
{
	return fabsf(value - reference) <= share * reference;
}

/* These sort `values`, which are meant to be few. There must be at least one. */
float quantile(float *values, size_t n, float share);
float median(float *values, size_t n);
/* The mean of what is left without `share` of the values at each end. */
float trimmed_mean(float *values, size_t n, float share);
float sorted_quantile(const float *sorted, size_t n, float share);

/* How far the top of the parabola through three equally spaced points is from the middle one. */
static inline float peak_offset(float before, float peak, float after)
{
	float curvature = before - 2 * peak + after;
	float offset = curvature < 0 ? (before - after) / (2 * curvature) : 0;

	return offset > 0.5f ? 0.5f : offset < -0.5f ? -0.5f : offset;
}
