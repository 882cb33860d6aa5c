// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/filter/outlier.h"

#define SETTLED_VALUES 3

void outlier_filter_init(struct outlier_filter *filter, struct outlier_rules rules)
{
	filter->rules = rules;
	filter->rules.length = CLAMP(rules.length, 1, OUTLIER_MAX_LENGTH);
	outlier_filter_reset(filter);
}

void outlier_filter_init_open(struct outlier_filter *filter, size_t length)
{
	outlier_filter_init(filter, (struct outlier_rules){ length, 0, INFINITY, INFINITY, 1 });
}

void outlier_filter_reset(struct outlier_filter *filter)
{
	filter->n_values = filter->next = filter->n_outliers = filter->n_misses = 0;
	filter->mean = filter->deviation = NAN;
}

static bool is_outlier(const struct outlier_filter *filter, float value)
{
	const struct outlier_rules *rules = &filter->rules;
	double share = value > filter->mean ? rules->rise : rules->fall;

	return filter->n_values > 0 &&
	       fabs(value - filter->mean) >
		       fmax(share * filter->mean, rules->deviations * filter->deviation);
}

static void store(struct outlier_filter *filter, float value)
{
	double sum = 0, squares = 0;

	filter->values[filter->next] = value;
	filter->next = (filter->next + 1) % filter->rules.length;
	filter->n_values = MIN(filter->n_values + 1, filter->rules.length);
	filter->n_outliers = 0;

	for (size_t i = 0; i < filter->n_values; i++)
		sum += filter->values[i];
	filter->mean = sum / filter->n_values;
	for (size_t i = 0; i < filter->n_values; i++)
		squares += (filter->values[i] - filter->mean) * (filter->values[i] - filter->mean);
	filter->deviation = sqrt(squares / filter->n_values);
}

bool outlier_filter_add(struct outlier_filter *filter, float value)
{
	if (!(value > 0 && isfinite(value))) {
		if (++filter->n_misses >= filter->rules.patience)
			outlier_filter_reset(filter);
		return false;
	}

	filter->n_misses = 0;
	if (is_outlier(filter, value)) {
		if (++filter->n_outliers < filter->rules.patience)
			return false;
		outlier_filter_reset(filter);
	}
	store(filter, value);
	return true;
}

bool outlier_filter_is_settled(const struct outlier_filter *filter)
{
	return filter->n_values >= MIN(SETTLED_VALUES, filter->rules.length);
}
