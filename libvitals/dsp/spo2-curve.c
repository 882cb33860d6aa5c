// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "common/number.h"
#include "libvitals/dsp/spo2-curve.h"

/* Ratios that healthy and hypoxic blood give on any red and infrared pair. */
static const double HEALTHY_RATIO = 0.5;
static const double HYPOXIC_RATIO = 1.0;

static bool take_separator(const char **text)
{
	if (**text == ',')
		(*text)++;
	return **text != '\0';
}

static bool parse_polynomial(struct spo2_curve *curve, const char *text)
{
	do {
		if (curve->n_coefficients == SPO2_CURVE_MAX_COEFFICIENTS ||
		    !number_take(&text, &curve->coefficients[curve->n_coefficients++]))
			return false;
	} while (take_separator(&text));
	return true;
}

static bool parse_table(struct spo2_curve *curve, const char *text)
{
	double last_ratio = 0, ratio, spo2;

	do {
		if (curve->n_points == SPO2_CURVE_MAX_POINTS || !number_take(&text, &ratio) ||
		    *text++ != ':' || !number_take(&text, &spo2))
			return false;
		if (ratio < last_ratio + 1e-4 || ratio > 100 || spo2 < 0 || spo2 > 200)
			return false;
		curve->points[curve->n_points].ratio = ratio;
		curve->points[curve->n_points++].spo2 = spo2;
		last_ratio = ratio;
	} while (take_separator(&text));
	return curve->n_points >= 2;
}

int spo2_curve_parse(struct spo2_curve *curve, const char *text, struct vitals_error *error)
{
	struct spo2_curve parsed = { 0 };

	if (!(strchr(text, ':') ? parse_table(&parsed, text) : parse_polynomial(&parsed, text)))
		return fail(
			error, -EINVAL,
			"give up to %d coefficients from the constant up, as in '%s', or 2 to %d "
			"points with rising ratios, as in '0.4:100 1:85 2:60'",
			SPO2_CURVE_MAX_COEFFICIENTS, SPO2_DEFAULT_CURVE, SPO2_CURVE_MAX_POINTS);

	double healthy = spo2_curve_apply(&parsed, HEALTHY_RATIO);
	double hypoxic = spo2_curve_apply(&parsed, HYPOXIC_RATIO);

	if (!(hypoxic < healthy && healthy > 50 && healthy < 150))
		return fail(error, -EINVAL,
			    "it gives %.4g %% at ratio %g and %.4g %% at ratio %g; give a curve in "
			    "percent that falls as the ratio rises, as '%s' does",
			    healthy, HEALTHY_RATIO, hypoxic, HYPOXIC_RATIO, SPO2_DEFAULT_CURVE);

	*curve = parsed;
	return 0;
}

static double interpolate(const struct spo2_curve *curve, double ratio)
{
	size_t right = 1;

	while (right + 1 < curve->n_points && curve->points[right].ratio < ratio)
		right++;

	typeof(curve->points[0]) a = curve->points[right - 1], b = curve->points[right];

	return a.spo2 + (b.spo2 - a.spo2) * (ratio - a.ratio) / (b.ratio - a.ratio);
}

double spo2_curve_apply(const struct spo2_curve *curve, double ratio)
{
	double spo2 = 0;

	if (curve->n_points)
		return interpolate(curve, ratio);
	for (size_t i = curve->n_coefficients; i-- > 0;)
		spo2 = spo2 * ratio + curve->coefficients[i];
	return spo2;
}

double spo2_default_ratio(double spo2)
{
	struct spo2_curve line = { 0 };

	parse_polynomial(&line, SPO2_DEFAULT_CURVE);
	return (spo2 - line.coefficients[0]) / line.coefficients[1];
}
