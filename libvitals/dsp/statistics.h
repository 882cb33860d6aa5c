/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

/* These sort `values`, which are meant to be few. There must be at least one. */
float quantile(float *values, size_t n, float share);
float median(float *values, size_t n);
/* The mean of what is left without `share` of the values at each end. */
float trimmed_mean(float *values, size_t n, float share);

/* How far the top of the parabola through three equally spaced points is from the middle one. */
static inline float peak_offset(float before, float peak, float after)
{
	float curvature = before - 2 * peak + after;
	float offset = curvature < 0 ? (before - after) / (2 * curvature) : 0;

	return offset > 0.5f ? 0.5f : offset < -0.5f ? -0.5f : offset;
}
