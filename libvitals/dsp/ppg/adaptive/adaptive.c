// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/adaptive.h"
#include "common/macro.h"
#include "libvitals/dsp/ppg/adaptive/oximeter.h"
#include "libvitals/dsp/ppg/adaptive/pulse-rate.h"
#include "libvitals/dsp/statistics.h"

/* How long a pulse that was trusted goes on guiding the search. */
static const float MEMORY_S = 10;
static const unsigned LONG_AGO_S = 1000;
/* A spectrum this clear is tried before that memory. */
static const float CLEAR_CONTRAST = 10;
/* A slow or ringing pulse has a weak fundamental. If the signal is smooth, this is tried too. */
static const float SLOW_PERIOD_S = 1.6f;
static const float SLOW_PER_MINUTE = 100;
static const float SMOOTH_HISS = 0.5f;

/* The spectrum is renewed each second at first and after a loss, and less often otherwise. */
static const unsigned EAGER_S = 15;
static const unsigned STEADY_WAIT_S = 2;
static const unsigned CALM_WAIT_S = 5;
static const float CALM_LIKENESS = 0.95f;
static const float HOPEFUL_PROMINENCE = 1;

/* No rate rests on less signal than this. */
static const float LEAST_SIGNAL_S = 3.75f;

/* A pulse rises faster than it falls. Raw counts fall at each beat, unless the skew insists. */
static const float KEPT_SKEW_WEIGHT = 0.05f;
static const float NEW_SKEW_WEIGHT = 0.2f;
static const float COUNTS_SKEW = -0.5f;
static const unsigned COUNTS_HEAD_START = 4;
static const float POLARITY_HYSTERESIS = 0.15f;

/* Beats are sent out around a trusted pulse while they stay somewhat alike, or when very alike. */
static const float ANNOUNCE_S = 20;
static const float ANNOUNCE_UNLIKENESS = 0.012f;
static const float RUNNING_WEIGHT = 0.2f;
static const float ANNOUNCE_RUNNING_LIKENESS = 0.3f;
static const float ANNOUNCE_SLOPE_SHARE = 0.15f;
static const float ANNOUNCE_FAINT_LIKENESS = 0.85f;
static const float ODD_LIKENESS = 0.7f;
static const float SHORTEST_INTERVAL_S = 0.17f;

/* Beats enter and leave the window in jumps; small changes of rate are evened out. */
static const float SMOOTHED_SHARE = 0.1f;
static const float SMOOTHING = 0.4f;

/* How long the filters smear a flaw, and how far before its upstroke a beat is measured. */
static const int SMEAR_SAMPLES = 4;
static const int FOOT_SAMPLES = 10;

/* Quiet enough to say that there is no pulse: against the last pulse, or against DC a second. */
static const float FADED_SHARE = 0.2f;
static const float QUIET_SLOPE = 0.004f;

void adaptive_ppg_init(struct adaptive_ppg *ppg, const struct ppg_setup *setup)
{
	ppg->settings = setup->settings;
	ppg->is_counts = setup->is_counts;
	trace_init(&ppg->trace, setup);
	rhythm_init(&ppg->rhythm);
}

void adaptive_ppg_restart(struct adaptive_ppg *ppg, const struct light *first, double time_s)
{
	trace_restart(&ppg->trace, first, time_s);
	rhythm_restart(&ppg->rhythm);
	ppg->log.n_added = 0;
	ppg->flawed_at[FLAW_GAP] = ppg->flawed_at[FLAW_CLIPPED] = -TRACE_LENGTH;
	ppg->skew = 0;
	ppg->n_skews = ppg->is_counts ? COUNTS_HEAD_START : 0;
	ppg->is_tuned = false;
	ppg->doubtful_s = LONG_AGO_S;
	ppg->trusted.slope = ppg->likeness = 0;
	ppg->announced = -INFINITY;
}

void adaptive_ppg_mark(struct adaptive_ppg *ppg, enum flaw flaw)
{
	ppg->flawed_at[flaw] = ppg->trace.n_samples + SMEAR_SAMPLES;
}

static bool find_pulse(struct adaptive_ppg *ppg, struct pulse *pulse)
{
	struct upstroke before = ppg->finder.last, upstroke;

	if (!pulse_finder_next(&ppg->finder, &ppg->trace, &upstroke))
		return false;
	*pulse = pulse_measure(&ppg->trace, &ppg->finder.model, upstroke,
			       before.position > ppg->flawed_at[FLAW_GAP] ? &before : NULL,
			       before.position - FOOT_SAMPLES > ppg->flawed_at[FLAW_CLIPPED]);
	pulse_log_add(&ppg->log, pulse);
	return true;
}

static bool has_faded(const struct adaptive_ppg *ppg)
{
	return ppg->rhythm.recent_slope < FADED_SHARE * ppg->trusted.slope;
}

static bool is_worth_announcing(const struct adaptive_ppg *ppg, const struct pulse *pulse)
{
	if (pulse->upstroke.position - ppg->announced < SHORTEST_INTERVAL_S * TRACE_RATE_HZ)
		return false;
	if (pulse->likeness > 1 - ANNOUNCE_UNLIKENESS && !pulse->upstroke.rivalled &&
	    pulse->rise_s < PULSE_SLOWEST_RISE_S)
		return true;
	if (ppg->doubtful_s > ANNOUNCE_S || ppg->likeness < ANNOUNCE_RUNNING_LIKENESS)
		return false;
	if (pulse->upstroke.strength * TRACE_RATE_HZ > ANNOUNCE_SLOPE_SHARE * ppg->trusted.slope)
		return true;
	return pulse->likeness > ANNOUNCE_FAINT_LIKENESS && pulse->rise_s < PULSE_SLOWEST_RISE_S;
}

bool adaptive_ppg_step(struct adaptive_ppg *ppg, const struct light *light, struct beat *beat)
{
	struct pulse pulse;

	if (!trace_push(&ppg->trace, light) || !ppg->is_tuned || !find_pulse(ppg, &pulse))
		return false;
	if (isfinite(pulse.likeness))
		ppg->likeness += RUNNING_WEIGHT * (pulse.likeness - ppg->likeness);
	if (!is_worth_announcing(ppg, &pulse))
		return false;

	bool follows_last = fabs(pulse.upstroke.position - pulse.interval - ppg->announced) < 1;

	*beat = (struct beat){
		.source = VITALS_ROLE_PPG,
		.time_s = trace_time_s(&ppg->trace, pulse.upstroke.position),
		.interval_s = follows_last ? pulse.interval / TRACE_RATE_HZ : NAN,
		.amplitude = pulse.height,
		.baseline = pulse.level,
		.earlier_baseline = pulse.earlier_level,
		.width_s = pulse.width_s,
		.is_odd = pulse.likeness < ODD_LIKENESS,
	};
	ppg->announced = pulse.upstroke.position;
	return true;
}

static float remembered_rate(const struct adaptive_ppg *ppg)
{
	return ppg->doubtful_s <= MEMORY_S ? ppg->trusted.per_minute : 0;
}

static float choose_polarity(struct adaptive_ppg *ppg)
{
	bool remembered = remembered_rate(ppg) > 0;

	/* A knock has a skew of its own, which must not turn a known pulse over. */
	if (!remembered || ppg->doubtful_s == 0) {
		ppg->n_skews = MIN(ppg->n_skews + 1, LONG_AGO_S);
		ppg->skew +=
			fmaxf(remembered ? KEPT_SKEW_WEIGHT : NEW_SKEW_WEIGHT, 1.f / ppg->n_skews) *
			(ppg->rhythm.skew - ppg->skew);
	}

	float lean = ppg->skew + (ppg->is_counts ? COUNTS_SKEW : 0) +
		     (remembered ? POLARITY_HYSTERESIS * ppg->finder.model.polarity : 0);

	return lean < 0 ? -1 : 1;
}

static float period_of(float per_minute)
{
	return 60 * TRACE_RATE_HZ / per_minute;
}

static float judge(const struct adaptive_ppg *ppg)
{
	/* What is left when a pulse has faded must prove itself anew. */
	return pulse_rate_judge(&ppg->log, ppg->trace.n_samples, &ppg->rhythm,
				has_faded(ppg) ? 0 : remembered_rate(ppg));
}

/* Beats that were picked before period, polarity and size were known get a second look. */
static float search_again(struct adaptive_ppg *ppg, float polarity, float period)
{
	struct pulse pulse;

	pulse_finder_tune(&ppg->finder, &ppg->trace, polarity, period, ppg->rhythm.hiss);
	pulse_finder_rewind(&ppg->finder, trace_oldest(&ppg->trace));
	ppg->is_tuned = true;
	ppg->log.n_added = 0;
	while (find_pulse(ppg, &pulse))
		;
	return judge(ppg);
}

/* Tries the likeliest period and then one more. If both fail, the finder goes on with the first. */
static float search(struct adaptive_ppg *ppg, float polarity)
{
	const struct rhythm *rhythm = &ppg->rhythm;
	float remembered = remembered_rate(ppg);
	bool by_spectrum = remembered == 0 || rhythm->contrast > CLEAR_CONTRAST;
	float likeliest = period_of(by_spectrum ? rhythm->per_minute : remembered);
	float per_minute = search_again(ppg, polarity, likeliest);

	if (per_minute > 0 || !by_spectrum || rhythm->hiss > SMOOTH_HISS)
		return per_minute;

	per_minute = search_again(ppg, polarity,
				  remembered > 0 ? period_of(remembered) :
						   SLOW_PERIOD_S * TRACE_RATE_HZ);
	if (per_minute > 0 && per_minute < SLOW_PER_MINUTE)
		return per_minute;
	return search_again(ppg, polarity, likeliest);
}

static float find_rate(struct adaptive_ppg *ppg, bool thorough)
{
	float polarity = choose_polarity(ppg);
	bool turned = !ppg->is_tuned || polarity != ppg->finder.model.polarity;
	float per_minute = turned ? 0 : judge(ppg);

	if (per_minute == 0 && (thorough || turned || remembered_rate(ppg) > 0))
		per_minute = search(ppg, polarity);
	if (per_minute > 0)
		pulse_finder_tune(&ppg->finder, &ppg->trace, polarity, period_of(per_minute),
				  ppg->rhythm.hiss);
	return per_minute;
}

static enum vitals_status why_no_pulse(const struct adaptive_ppg *ppg)
{
	float slope = ppg->rhythm.recent_slope;

	if (has_faded(ppg))
		return VITALS_STATUS_NO_PULSE;
	if (ppg->trace.n_samples < (int64_t)AVERAGING_S * TRACE_RATE_HZ)
		return VITALS_STATUS_SETTLING;
	if (ppg->is_counts &&
	    slope < QUIET_SLOPE * *trace_from(&ppg->trace, LIGHT_PULSE, ppg->trace.n_samples - 1))
		return VITALS_STATUS_NO_PULSE;
	return VITALS_STATUS_NOISY;
}

static void trust(struct adaptive_ppg *ppg, float per_minute)
{
	if (ppg->doubtful_s == 0 && is_near(per_minute, ppg->trusted.per_minute, SMOOTHED_SHARE))
		per_minute += SMOOTHING * (ppg->trusted.per_minute - per_minute);
	if (remembered_rate(ppg) == 0) {
		ppg->trusted.slope = ppg->rhythm.recent_slope;
		ppg->likeness = 1;
	}
	ppg->trusted.per_minute = per_minute;
	ppg->trusted.slope += RUNNING_WEIGHT * (ppg->rhythm.recent_slope - ppg->trusted.slope);
	ppg->doubtful_s = 0;
}

/* The spectrum and the search are most of the cost. */
static bool is_time_to_look(const struct adaptive_ppg *ppg)
{
	unsigned wait_s = 1;

	if (ppg->trace.n_samples < (int64_t)EAGER_S * TRACE_RATE_HZ)
		return true;
	if (ppg->doubtful_s == 0)
		wait_s = ppg->likeness > CALM_LIKENESS ? CALM_WAIT_S : STEADY_WAIT_S;
	else if (ppg->doubtful_s > MEMORY_S)
		wait_s = ppg->rhythm.prominence > HOPEFUL_PROMINENCE ? STEADY_WAIT_S : CALM_WAIT_S;
	return ppg->rhythm.age_s + 1 >= wait_s;
}

struct ppg_readings adaptive_ppg_read(struct adaptive_ppg *ppg)
{
	struct ppg_readings readings;
	bool thorough = is_time_to_look(ppg);

	rhythm_update(&ppg->rhythm, &ppg->trace, thorough);
	if (ppg->rhythm.per_minute == 0)
		return ppg_readings_withheld(VITALS_STATUS_SETTLING);

	float per_minute = find_rate(ppg, thorough);

	if (per_minute == 0 || ppg->trace.n_samples < LEAST_SIGNAL_S * TRACE_RATE_HZ) {
		ppg->doubtful_s = MIN(ppg->doubtful_s + 1, LONG_AGO_S);
		return ppg_readings_withheld(why_no_pulse(ppg));
	}
	trust(ppg, per_minute);
	readings.pulse_rate = reading_ok(ppg->trusted.per_minute);
	oximeter_read(&readings, &ppg->log, &ppg->trace, ppg->settings);
	return readings;
}

int adaptive_ppg_polarity(const struct adaptive_ppg *ppg)
{
	return ppg->is_tuned ? (int)ppg->finder.model.polarity : 0;
}

bool adaptive_ppg_has_pulse(const struct adaptive_ppg *ppg)
{
	return ppg->doubtful_s <= ANNOUNCE_S && !has_faded(ppg);
}
