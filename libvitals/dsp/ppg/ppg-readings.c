// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/ppg-readings.h"

/* A curve may overshoot a little on a well-oxygenated finger; beyond this it does not fit. */
static const double MAX_CURVE_OUTPUT = 105;

struct vitals_reading spo2_from_ratio(const struct vitals_settings *settings,
				      struct vitals_reading ratio, double correction)
{
	if (ratio.status != VITALS_STATUS_OK)
		return ratio;

	double spo2 = spo2_curve_apply(&settings->spo2.curve, ratio.value) + correction;

	if (!(spo2 >= settings->spo2.min_value && spo2 <= MAX_CURVE_OUTPUT))
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	return reading_ok(fmin(spo2, 100));
}
