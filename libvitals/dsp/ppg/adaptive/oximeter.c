// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/oximeter.h"
#include "libvitals/dsp/statistics.h"

#define WINDOW_S (AVERAGING_S + 0.3)
/* Motion moves both colours alike and drags the ratio towards 1, so odd beats are left out. */
static const float CLEAN_LIKENESS = 0.5f;
static const float CLEAN_GROWTH = 2;
static const float CLEAN_STRENGTH = 1.8f;
static const float USUAL_QUANTILE = 0.35f;
static const float TRIMMED_SHARE = 0.1f;
#define MIN_PULSES 3
#define OLDEST_NEWEST_PULSE_S 4
/* The standard error of the ratio; 2.5 points of SpO2. */
static const float MAX_RATIO_ERROR = 0.1f;
static const float MIN_COLOUR_MATCH = 0.7f;
/* From the distance between quartiles to a standard deviation. */
static const float QUARTILES_PER_DEVIATION = 1.35f;
/* Below this perfusion index, the likely cause of a poor ratio is the faint pulse. */
static const float FAINT_PERCENT = 0.3f;

static bool is_clean(const struct pulse *pulse, float usual_strength)
{
	return isfinite(pulse->perfusion) && pulse->likeness > CLEAN_LIKENESS &&
	       pulse->upstroke.strength < CLEAN_STRENGTH * usual_strength &&
	       pulse->growth < CLEAN_GROWTH && pulse->growth * CLEAN_GROWTH > 1;
}

static size_t clean_pulses(const struct pulse *pulses[static PULSE_LOG_LENGTH],
			   const struct pulse_log *log, int64_t now)
{
	size_t n_all = pulse_log_since(log, now - (double)WINDOW_S * TRACE_RATE_HZ, pulses), n = 0;
	float strengths[PULSE_LOG_LENGTH];

	if (n_all == 0)
		return 0;
	for (size_t i = 0; i < n_all; i++)
		strengths[i] = pulses[i]->upstroke.strength;

	float usual_strength = quantile(strengths, n_all, USUAL_QUANTILE);

	for (size_t i = 0; i < n_all; i++)
		if (is_clean(pulses[i], usual_strength))
			pulses[n++] = pulses[i];
	if (n && now - pulses[0]->upstroke.position > OLDEST_NEWEST_PULSE_S * TRACE_RATE_HZ)
		return 0;
	return n;
}

static double perfusion_percent(const struct pulse *const *pulses, size_t n)
{
	float perfusions[PULSE_LOG_LENGTH];

	for (size_t i = 0; i < n; i++)
		perfusions[i] = pulses[i]->perfusion;
	return 100 * trimmed_mean(perfusions, n, TRIMMED_SHARE);
}

static struct vitals_reading ratio_of(const struct pulse *const *pulses, size_t n_pulses,
				      enum vitals_status if_poor)
{
	float ratios[PULSE_LOG_LENGTH], matches[PULSE_LOG_LENGTH];
	size_t n = 0;

	for (size_t i = 0; i < n_pulses; i++) {
		ratios[n] = pulses[i]->ratio;
		matches[n] = pulses[i]->colour_match;
		n += isfinite(ratios[n]) ? 1 : 0;
	}
	if (n < MIN_PULSES)
		return reading_withheld(if_poor);

	float ratio = trimmed_mean(ratios, n, TRIMMED_SHARE);
	float spread = quantile(ratios, n, 0.75f) - quantile(ratios, n, 0.25f);

	if (spread / QUARTILES_PER_DEVIATION / sqrtf(n) > MAX_RATIO_ERROR ||
	    median(matches, n) < MIN_COLOUR_MATCH)
		return reading_withheld(if_poor);
	/* One channel given twice would read as a believable 85 %. */
	if (ratio == 1 && spread == 0)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	return reading_ok(ratio);
}

void oximeter_read(struct ppg_readings *readings, const struct pulse_log *log, int64_t now,
		   const struct vitals_settings *settings)
{
	const struct pulse *pulses[PULSE_LOG_LENGTH];
	size_t n = clean_pulses(pulses, log, now);
	enum vitals_status too_few =
		now < WINDOW_S * TRACE_RATE_HZ ? VITALS_STATUS_SETTLING : VITALS_STATUS_NOISY;

	readings->ratio = readings->perfusion_index = reading_withheld(too_few);
	if (n < MIN_PULSES - 1)
		return;

	double perfusion = perfusion_percent(pulses, n);

	readings->perfusion_index = reading_ok(perfusion);
	if (perfusion < settings->spo2.min_perfusion)
		readings->ratio = reading_withheld(VITALS_STATUS_LOW_PERFUSION);
	else if (n >= MIN_PULSES)
		readings->ratio = ratio_of(pulses, n,
					   perfusion < FAINT_PERCENT ? VITALS_STATUS_LOW_PERFUSION :
								       VITALS_STATUS_NOISY);
}
