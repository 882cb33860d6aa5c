// SPDX-License-Identifier: MIT
#include "libvitals/dsp/statistics.h"

static void sort(float *values, size_t n)
{
	for (size_t i = 1; i < n; i++) {
		float value = values[i];
		size_t place = i;

		for (; place > 0 && values[place - 1] > value; place--)
			values[place] = values[place - 1];
		values[place] = value;
	}
}

float quantile(float *values, size_t n, float share)
{
	float position = share * (n - 1);
	size_t below = position;

	sort(values, n);
	if (below + 1 >= n)
		return values[n - 1];
	return values[below] + (position - below) * (values[below + 1] - values[below]);
}

float median(float *values, size_t n)
{
	return quantile(values, n, 0.5f);
}

float trimmed_mean(float *values, size_t n, float share)
{
	size_t cut = share * n;
	float sum = 0;

	sort(values, n);
	for (size_t i = cut; i < n - cut; i++)
		sum += values[i];
	return sum / (n - 2 * cut);
}
