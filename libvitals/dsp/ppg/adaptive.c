// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

#define PER_MINUTE (60.f * TRACE_RATE_HZ)

void adaptive_ppg_init(struct adaptive_ppg *ppg, double rate_hz, size_t n_channels, bool is_counts,
		       const struct vitals_settings *settings)
{
	ppg->settings = settings;
	ppg->is_counts = is_counts;
	trace_init(&ppg->trace, rate_hz, n_channels);
	rhythm_init(&ppg->rhythm);
}

void adaptive_ppg_restart(struct adaptive_ppg *ppg, const struct light *first, double time_s)
{
	trace_restart(&ppg->trace, first, time_s);
	ppg->log.n_added = 0;
	ppg->flawed_at[FLAW_GAP] = ppg->flawed_at[FLAW_CLIPPED] = -TRACE_LENGTH;
	ppg->skew = 0;
	ppg->is_tuned = false;
	ppg->doubtful_s = 1000;
	ppg->trusted_slope_rms = 0;
	ppg->announced = -INFINITY;
}

void adaptive_ppg_mark(struct adaptive_ppg *ppg, enum flaw flaw)
{
	ppg->flawed_at[flaw] = ppg->trace.n_samples + 4;
}

static bool find_pulse(struct adaptive_ppg *ppg, struct pulse *pulse)
{
	struct upstroke before = ppg->finder.last, upstroke;

	if (!pulse_finder_next(&ppg->finder, &ppg->trace, &upstroke))
		return false;
	*pulse = pulse_measure(&ppg->trace, &ppg->finder.model, upstroke,
			       before.position > ppg->flawed_at[FLAW_GAP] ? &before : NULL,
			       before.position - 10 > ppg->flawed_at[FLAW_CLIPPED]);
	pulse_log_add(&ppg->log, pulse);
	return true;
}

bool adaptive_ppg_step(struct adaptive_ppg *ppg, const struct light *light, struct beat *beat)
{
	struct pulse pulse;

	trace_take(&ppg->trace, light);
	if (!trace_advance(&ppg->trace))
		return false;
	while (trace_advance(&ppg->trace))
		;
	if (!ppg->is_tuned || !find_pulse(ppg, &pulse))
		return false;
	if (pulse.upstroke.position - ppg->announced < 8)
		return false;
	if (ppg->doubtful_s > 10 && !(pulse.likeness > 0.97))
		return false;

	*beat = (struct beat){
		.source = VITALS_ROLE_PPG,
		.time_s = trace_time_s(&ppg->trace, pulse.upstroke.position),
		.interval_s = fabs(pulse.upstroke.position - pulse.interval - ppg->announced) < 2 ?
				      pulse.interval / TRACE_RATE_HZ :
				      NAN,
	};
	ppg->announced = pulse.upstroke.position;
	return true;
}

struct run {
	size_t n;
	float per_minute, usual, span_s, likeness, worst, recent, irregular, silence, rise_s, odd;
};

static struct run summarise(const struct adaptive_ppg *ppg)
{
	double since = ppg->trace.n_samples - 8.3 * TRACE_RATE_HZ;
	float intervals[PULSE_LOG_LENGTH], likeness[PULSE_LOG_LENGTH], rises[PULSE_LOG_LENGTH];
	const struct pulse *p;
	struct run run = { 0 };
	float total = 0, count = 0, like = 0, dev = 0;

	for (size_t age = 0; (p = pulse_log_get(&ppg->log, age, since)); age++) {
		if (!(p->upstroke.position - p->interval >= since))
			continue;
		intervals[run.n] = p->interval;
		rises[run.n] = p->rise_s;
		likeness[run.n++] = p->likeness;
		total += p->interval;
		like += p->likeness * p->interval;
	}
	if (!run.n)
		return run;
	run.recent = run.n > 1 ? MAX(likeness[0], likeness[1]) : likeness[0];
	run.usual = median(intervals, run.n);
	for (size_t i = 0; i < run.n; i++) {
		float periods = intervals[i] / run.usual;
		float k = periods > 1.6 ? roundf(periods) : 1;
		count += k;
		dev += fabsf(periods - k);
		run.odd += (k - 1) / run.n;
	}
	run.irregular = dev / run.n;
	run.per_minute = PER_MINUTE * count / total;
	run.span_s = total / TRACE_RATE_HZ;
	run.likeness = like / total;
	run.worst = quantile(likeness, run.n, 0.5);
	run.rise_s = median(rises, run.n);
	run.silence =
		(ppg->trace.n_samples - pulse_log_get(&ppg->log, 0, since)->upstroke.position) /
		run.usual;
	return run;
}

static bool trust(const struct adaptive_ppg *ppg, const struct run *run)
{
	const struct rhythm *r = &ppg->rhythm;
	if (run->n < 2 || run->silence > 3)
		return false;
	bool agree = fabsf(r->per_minute / run->per_minute - 1) < 0.08f;
	return run->likeness > 0.9f || (agree && r->contrast > 5 && run->span_s > 5);
}

static void retune(struct adaptive_ppg *ppg, bool rewind, float period)
{
	struct pulse_model *model = &ppg->finder.model;
	struct pulse pulse;

	model->period = period;
	model->half_width = CLAMP((int)(period * (0.1 + 0.12 * MIN(1, ppg->rhythm.hiss)) + 0.5f), 2,
				  (int)4 + (int)(6 * MIN(1, ppg->rhythm.hiss)));
	model->strength = pulse_model_survey(model, &ppg->trace);
	ppg->is_tuned = true;
	if (!rewind)
		return;
	ppg->log.n_added = 0;
	pulse_finder_rewind(&ppg->finder, trace_oldest(&ppg->trace));
	while (find_pulse(ppg, &pulse))
		;
}

static struct ppg_readings oximetry(const struct adaptive_ppg *ppg)
{
	double since = ppg->trace.n_samples - 8 * TRACE_RATE_HZ;
	float ratios[PULSE_LOG_LENGTH], perfusions[PULSE_LOG_LENGTH];
	struct ppg_readings out = ppg_readings_withheld(VITALS_STATUS_NOISY);
	const struct pulse *p;
	size_t n = 0, m = 0;

	for (size_t age = 0; (p = pulse_log_get(&ppg->log, age, since)); age++) {
		if (!(p->likeness > 0.5))
			continue;
		if (isfinite(p->ratio))
			ratios[n++] = p->ratio;
		if (isfinite(p->perfusion))
			perfusions[m++] = p->perfusion;
	}
	if (n)
		out.ratio = reading_ok(trimmed_mean(ratios, n, 0.2));
	if (m)
		out.perfusion_index = reading_ok(100 * trimmed_mean(perfusions, m, 0.2));
	return out;
}

struct ppg_readings adaptive_ppg_read(struct adaptive_ppg *ppg)
{
	struct rhythm *r = &ppg->rhythm;

	rhythm_update(r, &ppg->trace);
	if (r->per_minute == 0)
		return ppg_readings_withheld(VITALS_STATUS_SETTLING);

	ppg->skew += (r->skew - ppg->skew) * (ppg->is_tuned ? 0.1 : 1);
	float lean =
		ppg->skew + (ppg->is_counts ? -0.5f : 0) +
		(ppg->is_tuned && ppg->doubtful_s == 0 ? 0.2f * ppg->finder.model.polarity : 0);
	float polarity = lean < 0 ? -1 : 1;
	bool flipped = polarity != ppg->finder.model.polarity;
	struct run run = summarise(ppg);
	bool trusted = ppg->is_tuned && !flipped && trust(ppg, &run);
	float period = PER_MINUTE / r->per_minute;

	ppg->finder.model.polarity = polarity;
	if (r->contrast < 4 && ppg->doubtful_s < 10)
		period = trusted ? run.usual : PER_MINUTE / ppg->trusted_rate;
	retune(ppg, !trusted, period);
	if (!trusted) {
		run = summarise(ppg);
		trusted = trust(ppg, &run);
	}
	if (!trusted) {
		ppg->doubtful_s++;
		return ppg_readings_withheld(ppg->trace.n_samples < 8 * TRACE_RATE_HZ ?
						     VITALS_STATUS_SETTLING :
						     VITALS_STATUS_NOISY);
	}
	ppg->doubtful_s = 0;
	ppg->trusted_rate = run.per_minute;

	struct ppg_readings out = oximetry(ppg);

	out.pulse_rate = reading_ok(run.per_minute);
	return out;
}
