// SPDX-License-Identifier: MIT
#include <math.h>

#include "libvitals/sim/heartbeat.h"

/* The part of the pulse that drains over the whole of diastole. */
static const double RUN_OFF_SHARE = 0.3;

static double bell(double time_s, double centre_s, double width_s)
{
	double z = (time_s - centre_s) / width_s;

	return fabs(z) < 5 ? exp(-z * z / 2) : 0;
}

/* From 0 to 1 as x does, level at both ends. */
static double ease(double x)
{
	return x * x * (3 - 2 * x);
}

/* Systole shortens with the square root of the interval (Bazett), and faster in tachycardia. */
static double systole_scale(const struct heartbeat *beat)
{
	return fmin(fmin(sqrt(beat->interval_s), 1.2), 1.9 * beat->interval_s);
}

double heartbeat_ecg_mv(const struct heartbeat *beat, double time_s)
{
	double t = time_s - beat->r_peak_s;

	if (t < -HEARTBEAT_LEAD_S || t > 1 || beat->interval_s == 0)
		return 0;

	double scale = systole_scale(beat);
	double p = 0.12 * bell(t, -0.16 * scale, 0.022 * scale);
	double qrs = -0.1 * bell(t, -0.028, 0.008) + bell(t, 0, 0.011) - 0.2 * bell(t, 0.03, 0.009);

	return p + qrs * (1 + (beat->stroke - 1) / 2) +
	       beat->t_wave_mv * bell(t, 0.27 * scale, 0.045 * scale);
}

double heartbeat_volume(const struct heartbeat *beat, double time_s)
{
	double since_arrival_s = time_s - beat->r_peak_s - beat->arrival_s;

	if (since_arrival_s < -HEARTBEAT_LEAD_S || since_arrival_s > beat->interval_s ||
	    beat->interval_s == 0)
		return 0;

	double scale = systole_scale(beat);
	double rise_s = 0.17 * scale;
	double past_peak_s = since_arrival_s - rise_s / 2;
	double drained = past_peak_s / (beat->interval_s - rise_s);

	if (past_peak_s <= -rise_s || drained >= 1)
		return 0;
	if (past_peak_s < 0)
		return beat->stroke * ease(1 + past_peak_s / rise_s);

	double systolic = (1 - RUN_OFF_SHARE) * bell(past_peak_s, 0, 0.085 * scale);
	double dicrotic = beat->dicrotic_wave * bell(past_peak_s, 0.25 * scale, 0.06 * scale);
	double closing = 1 - ease(fmax(0, 4 * drained - 3));

	return beat->stroke *
	       (RUN_OFF_SHARE * (1 - ease(drained)) + (systolic + dicrotic) * closing);
}
