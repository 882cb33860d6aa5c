/* SPDX-License-Identifier: MIT */
#pragma once

#include <float.h>
#include <math.h>

/* Whatever a float cannot hold is a missing sample. */
static inline float sample_from(double value)
{
	return fabs(value) <= FLT_MAX ? (float)value : NAN;
}
