/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

/*
 * The period of a wave around 0, in samples, by how often it crosses two thresholds at `share` of
 * its highest and its lowest value. The threshold that is crossed less often decides. A crossing
 * within `debounce` samples of the last in its direction is ignored. NaN without a whole cycle.
 */
double crossings_period(const float *wave, size_t n, double share, double debounce);
