/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define OUTLIER_MAX_LENGTH 64

struct outlier_rules {
	size_t length;	   /* of the mean; 1 to OUTLIER_MAX_LENGTH */
	double deviations; /* a value within this many RMS deviations of the mean is taken */
	double rise, fall; /* and so is one within these shares above and below it */
	size_t patience;   /* this many outliers, or misses, in a row make the filter start anew */
};

/*
 * A moving mean of values above 0 that leaves out those far from it. The OB1203 note calls this a
 * zero-order Kalman filter.
 */
struct outlier_filter {
	struct outlier_rules rules;
	float values[OUTLIER_MAX_LENGTH];
	size_t n_values, next;
	size_t n_outliers, n_misses;
	double mean, deviation; /* NaN while it is empty */
};

void outlier_filter_init(struct outlier_filter *filter, struct outlier_rules rules);
/* A plain moving mean, which a single miss empties. */
void outlier_filter_init_open(struct outlier_filter *filter, size_t length);
void outlier_filter_reset(struct outlier_filter *filter);

/* Anything but a finite value above 0 is a miss. Returns whether the value went into the mean. */
bool outlier_filter_add(struct outlier_filter *filter, float value);

/* Whether the mean rests on enough values to have been tested. */
bool outlier_filter_is_settled(const struct outlier_filter *filter);
