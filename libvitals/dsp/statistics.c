// SPDX-License-Identifier: MIT
#include "libvitals/dsp/statistics.h"

float mean(const float *values, size_t n)
{
	float sum = 0;

	for (size_t i = 0; i < n; i++)
		sum += values[i];
	return sum / n;
}

void remove_mean(float *values, size_t n)
{
	float middle = mean(values, n);

	for (size_t i = 0; i < n; i++)
		values[i] -= middle;
}

float dot(const float *a, const float *b, size_t n)
{
	float sum = 0;

	for (size_t i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}

float correlation(const float *a, const float *b, size_t n)
{
	float ab = 0, aa = 0, bb = 0;

	for (size_t i = 0; i < n; i++) {
		ab += a[i] * b[i];
		aa += a[i] * a[i];
		bb += b[i] * b[i];
	}
	return aa > 0 && bb > 0 ? ab / sqrtf(aa) / sqrtf(bb) : 0;
}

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

	sort(values, n);
	return mean(values + cut, n - 2 * cut);
}
