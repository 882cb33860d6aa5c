// SPDX-License-Identifier: MIT
#include "libvitals/dsp/statistics.h"
#include "libvitals/dsp/vector.h"

float mean(const float *values, size_t n)
{
	quad sums = { 0 };
	size_t i = 0;

	for (; i + 4 <= n; i += 4)
		sums += quad_load(values + i);

	float sum = quad_sum(sums);

	for (; i < n; i++)
		sum += values[i];
	return sum / n;
}

void remove_mean(float *values, size_t n)
{
	float middle = mean(values, n);
	size_t i = 0;

	for (; i + 4 <= n; i += 4)
		quad_store(values + i, quad_load(values + i) - middle);
	for (; i < n; i++)
		values[i] -= middle;
}

float dot(const float *a, const float *b, size_t n)
{
	quad sums = { 0 };
	size_t i = 0;

	for (; i + 4 <= n; i += 4)
		sums += quad_load(a + i) * quad_load(b + i);

	float sum = quad_sum(sums);

	for (; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}

float correlation(const float *a, const float *b, size_t n)
{
	float aa = dot(a, a, n), bb = dot(b, b, n);

	return aa > 0 && bb > 0 ? dot(a, b, n) / sqrtf(aa) / sqrtf(bb) : 0;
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

float sorted_quantile(const float *sorted, size_t n, float share)
{
	float position = share * (n - 1);
	size_t below = position;

	if (below + 1 >= n)
		return sorted[n - 1];
	return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

float quantile(float *values, size_t n, float share)
{
	sort(values, n);
	return sorted_quantile(values, n, share);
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
