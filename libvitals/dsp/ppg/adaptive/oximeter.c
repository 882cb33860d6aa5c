// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/oximeter.h"
#include "libvitals/dsp/ppg/adaptive/band.h"
#include "libvitals/dsp/ppg/compensation.h"
#include "libvitals/dsp/statistics.h"

static const double WINDOW_S = AVERAGING_S + 0.3;
/* Motion moves both colours alike and drags the ratio towards 1, so odd beats are left out. */
static const float CLEAN_SWING = 0.7f;
static const float CLEAN_STRENGTH = 1.8f;
static const float USUAL_QUANTILE = 0.35f;
static const float TRIMMED_SHARE = 0.1f;
#define MIN_PULSES 3
#define OLDEST_NEWEST_PULSE_S 4
/* The standard error of the ratio; 2.5 points of SpO2. */
static const float MAX_RATIO_ERROR = 0.1f;
static const float MIN_COLOUR_MATCH = 0.65f;
/* From the distance between quartiles to a standard deviation. */
static const float QUARTILES_PER_DEVIATION = 1.35f;
/* Below this perfusion index, the likely cause of a poor ratio is the faint pulse. */
static const float FAINT_PERCENT = 0.3f;

static bool is_clean(const struct pulse *pulse, float usual_strength)
{
	return isfinite(pulse->perfusion) &&
	       pulse->upstroke.strength < CLEAN_STRENGTH * usual_strength &&
	       pulse->swing < CLEAN_SWING;
}

static size_t clean_pulses(const struct pulse *pulses[static PULSE_LOG_LENGTH],
			   const struct pulse_log *log, int64_t now)
{
	size_t n_all = pulse_log_since(log, now - WINDOW_S * TRACE_RATE_HZ, pulses), n = 0;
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
	float ratios[PULSE_LOG_LENGTH];
	size_t n = 0, n_matching = 0;

	for (size_t i = 0; i < n_pulses; i++) {
		ratios[n] = pulses[i]->ratio;
		n_matching += pulses[i]->colour_match >= MIN_COLOUR_MATCH;
		n += isfinite(ratios[n]) ? 1 : 0;
	}
	if (n < MIN_PULSES)
		return reading_withheld(if_poor);

	float ratio = trimmed_mean(ratios, n, TRIMMED_SHARE);
	float spread = sorted_quantile(ratios, n, 0.75f) - sorted_quantile(ratios, n, 0.25f);

	if (spread / QUARTILES_PER_DEVIATION / sqrtf(n) > MAX_RATIO_ERROR || 2 * n_matching <= n)
		return reading_withheld(if_poor);
	/* One channel given twice would read as a believable 85 %. */
	if (ratio == 1 && spread == 0)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	return reading_ok(ratio);
}

/* What the configured noise floors and pressure correction make of the last seconds. */
struct compensation {
	float signal_share; /* of the infrared swing */
	bool red_is_noise;
	double spo2_points;
};

static struct compensation compensate(const struct trace *trace, float period,
				      const struct vitals_settings *settings)
{
	struct compensation result = { .signal_share = 1 };

	if (settings->spo2.noise_ir > 0 || settings->spo2.pressure_gain > 0) {
		struct band ir = band_measure(trace, trace->ir, period);

		if (ir.deviation > 0)
			result.signal_share =
				without_noise(ir.deviation, settings->spo2.noise_ir) / ir.deviation;
		result.spo2_points = pressure_correction(settings, ir.pressure_index);
	}
	/* The ratio needs no correction for noise, but it does need a pulse above it. */
	if (settings->spo2.noise_red > 0 && trace->has_colours)
		result.red_is_noise =
			without_noise(band_measure(trace, LIGHT_RED, period).deviation,
				      settings->spo2.noise_red) < settings->spo2.noise_red;
	return result;
}

void oximeter_read(struct ppg_readings *readings, const struct pulse_log *log,
		   const struct trace *trace, const struct vitals_settings *settings)
{
	const struct pulse *pulses[PULSE_LOG_LENGTH];
	size_t n = clean_pulses(pulses, log, trace->n_samples);
	bool young = trace->n_samples < WINDOW_S * TRACE_RATE_HZ;

	readings->ratio = readings->spo2 = readings->perfusion_index =
		reading_withheld(young ? VITALS_STATUS_SETTLING : VITALS_STATUS_NOISY);
	if (n < MIN_PULSES - 1)
		return;

	struct compensation compensation =
		compensate(trace, 60 * TRACE_RATE_HZ / readings->pulse_rate.value, settings);
	double perfusion = perfusion_percent(pulses, n) * compensation.signal_share;
	enum vitals_status if_poor =
		perfusion < FAINT_PERCENT ? VITALS_STATUS_LOW_PERFUSION : VITALS_STATUS_NOISY;

	readings->perfusion_index = perfusion > 0 ? reading_ok(perfusion) :
						    reading_withheld(VITALS_STATUS_LOW_PERFUSION);
	if (perfusion < settings->spo2.min_perfusion || compensation.red_is_noise)
		readings->ratio = reading_withheld(VITALS_STATUS_LOW_PERFUSION);
	else if (n >= MIN_PULSES)
		readings->ratio = ratio_of(pulses, n, if_poor);
	readings->spo2 = spo2_from_ratio(settings, readings->ratio, compensation.spo2_points);
}
