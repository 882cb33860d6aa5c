/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>
#include <vitals/error.h>

/* The textbook line. It is no calibration of any sensor. */
#define SPO2_DEFAULT_CURVE "110 -25"

#define SPO2_CURVE_MAX_POINTS 32
#define SPO2_CURVE_MAX_COEFFICIENTS 5

/* From the ratio of ratios to SpO2: a polynomial, or a table with straight lines between points. */
struct spo2_curve {
	size_t n_coefficients;
	size_t n_points;
	double coefficients[SPO2_CURVE_MAX_COEFFICIENTS];
	struct {
		float ratio;
		float spo2;
	} points[SPO2_CURVE_MAX_POINTS];
};

/* Reads "C0 C1 ..." or "RATIO:SPO2 RATIO:SPO2 ...". A bad text leaves the curve as it was. */
int spo2_curve_parse(struct spo2_curve *curve, const char *text, struct vitals_error *error);

/* In percent, not limited to 100. A table's end segments go on beyond it. */
double spo2_curve_apply(const struct spo2_curve *curve, double ratio);

/* The ratio that the default curve turns into `spo2`. */
double spo2_default_ratio(double spo2);
