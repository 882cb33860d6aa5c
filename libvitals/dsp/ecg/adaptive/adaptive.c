// SPDX-License-Identifier: MIT
#include <string.h>

#include "libvitals/dsp/ecg/adaptive/adaptive.h"
#include "libvitals/dsp/ecg/adaptive/survey.h"

/* A wave is judged this long after its mark, when its rivals have been seen. */
static const double VERDICT_S = 0.42;
/* A beat that comes to light later than this is counted, but no longer reported. */
static const double LATEST_REPORT_S = 1.5;
/* The edges of a gap make waves of their own. */
static const double GAP_MARGIN_S = 0.04;
static const float FLOOR_WEIGHT = 0.56f;
static const double SURVEY_S = 7;
static const double ASYSTOLE_S = 3.6;
static const double SETTLING_S = 4;
static const double TRUST_MEMORY_S = 3;
static const float BLUNTEST_HZ = 10;
static const float FAINT = 1.3f;
static const float FAINT_SHARPNESS = 0.85f;
static const float KNOWN_FIT = 0.35f;
static const float VERY_FAINT = 3.9f;
static const float SHARP_HZ = 13;
static const float BLUNT_PROMINENCE = 3.3f;
static const float SUPPORT_WEIGHT = 0.15f;
static const float LEAST_SUPPORT = 0.12f;
static const float FULL_SUPPORT = 4;
static const float QUIET = 1;
static const float TRIFLE = 2;

void adaptive_ecg_init(struct adaptive_ecg *ecg, double rate_hz, struct beat_sink sink)
{
	ecg->rate_hz = rate_hz;
	ecg->sink = sink;
	ecg->last = beat_at(VITALS_ROLE_ECG, -INFINITY);
	ecg_trace_init(&ecg->trace, rate_hz);
}

void adaptive_ecg_restart(struct adaptive_ecg *ecg, float first, uint64_t frame)
{
	ecg->frame = frame;
	ecg->started_s = ecg->gap_from_s = ecg->gap_to_s = frame / ecg->rate_hz;
	ecg->floor = NAN;
	ecg->is_tracking = false;
	ecg->waves.n = 0;
	ecg->beats = (struct heart_log){ 0 };
	ecg_trace_restart(&ecg->trace, first, ecg->started_s);
}

void adaptive_ecg_mark_gap(struct adaptive_ecg *ecg)
{
	double now_s = ecg->frame / ecg->rate_hz;

	if (now_s - ecg->gap_to_s > VERDICT_S)
		ecg->gap_from_s = now_s;
	ecg->gap_to_s = now_s;
}

static void take_verdict(struct adaptive_ecg *ecg)
{
	double before_s = ecg->tracker.last_beat_s;
	struct verdict verdict = tracker_judge(&ecg->tracker, &ecg->waves);
	const struct wave *wave = verdict.wave;
	bool spans_gap = before_s < ecg->gap_to_s && wave->time_s > ecg->gap_from_s;
	double interval_s = spans_gap || isinf(before_s) ? NAN : wave->time_s - before_s;

	heart_log_add(&ecg->beats, &verdict, interval_s);
	if (!verdict.is_beat)
		return;
	ecg->support += SUPPORT_WEIGHT * (MIN(verdict.evidence, FULL_SUPPORT) - ecg->support);
	if ((ecg->support < LEAST_SUPPORT && verdict.evidence < FULL_SUPPORT) ||
	    wave->time_s < ecg->last.time_s + 0.15 ||
	    ecg_trace_now_s(&ecg->trace) - wave->time_s > LATEST_REPORT_S)
		return;
	ecg->last = (struct beat){
		.source = VITALS_ROLE_ECG,
		.time_s = wave->time_s,
		.interval_s = before_s == ecg->last.time_s ? interval_s : NAN,
		.amplitude = wave->amplitude,
		.baseline = wave->baseline,
		.earlier_baseline = NAN,
		.width_s = wave->width_s,
		.is_odd = verdict.is_odd,
	};
	ecg->sink.take(ecg->sink.context, &ecg->last, ecg->frame - 1);
}

/* Judges the waves whose time has come, and sets the alarm for the next. */
static void judge_until(struct adaptive_ecg *ecg, double now_s)
{
	struct tracker *tracker = &ecg->tracker;

	while (tracker->n_judged < tracker->n_linked) {
		double wait_s =
			wave_log_at(&ecg->waves, tracker->n_judged)->time_s + VERDICT_S - now_s;

		if (wait_s > 0 && tracker->n_judged > tracker->certain) {
			ecg->trace.alarm =
				ecg->trace.n_ticks + 1 + (int)(wait_s / ecg->trace.tick_s);
			return;
		}
		take_verdict(ecg);
	}
}

static void take_peak(struct adaptive_ecg *ecg)
{
	const struct tracker *tracker = &ecg->tracker;
	struct ecg_peak peak = ecg_trace_take_peak(&ecg->trace);
	float lean = ecg->is_tracking ? copysignf(1, tracker->templates.lean) : 0;
	bool is_trifle =
		ecg->is_tracking && peak.size < tracker->templates.size - TRIFLE &&
		ecg_trace_now_s(&ecg->trace) - tracker->last_beat_s < 1.2f * tracker->interval_s;

	ecg->floor = isnan(ecg->floor) ? peak.size - 1 :
					 ecg->floor + FLOOR_WEIGHT * (peak.trough - ecg->floor);

	struct wave wave = { .size = peak.size, .floor = ecg->floor };

	wave_measure(&wave, &ecg->trace, lean, !is_trifle);
	if (wave.time_s > ecg->gap_from_s - GAP_MARGIN_S &&
	    wave.time_s < ecg->gap_to_s + GAP_MARGIN_S)
		return;
	ecg->waves.waves[ecg->waves.n++ % WAVE_LOG_LENGTH] = wave;
	if (ecg->is_tracking)
		tracker_link(&ecg->tracker, &ecg->waves);
}

void adaptive_ecg_push(struct adaptive_ecg *ecg, const float *samples, size_t stride, size_t n)
{
	struct ecg_trace *trace = &ecg->trace;

	for (size_t done = 0, run; done < n; done += run) {
		run = ecg_trace_push(trace, samples + done * stride, stride, n - done);
		ecg->frame += run;
		if (ecg_trace_has_peak(trace))
			take_peak(ecg);
		else if (trace->n_ticks < trace->alarm)
			continue;
		trace->alarm = INT64_MAX;
		if (ecg->is_tracking)
			judge_until(ecg, ecg->frame / ecg->rate_hz);
	}
}

static bool is_convincing(const struct adaptive_ecg *ecg, const struct finding *found)
{
	const struct templates *known = &ecg->tracker.templates;
	const struct wave *typical = &found->typical;
	bool is_blunt = typical->sharpness < BLUNTEST_HZ && found->interval_s > 0.4f;

	if (ecg->is_tracking && (templates_match(known, typical).fit > KNOWN_FIT || found->n < 3))
		return false;
	if (ecg->knows_heart && typical->height < known->height - FAINT) {
		if (typical->height < known->height - VERY_FAINT && !found->is_steady)
			return false;
		return typical->sharpness >
		       MIN(SHARP_HZ, FAINT_SHARPNESS * known->kinds[0].sharpness);
	}
	return !is_blunt || typical->height - typical->floor > BLUNT_PROMINENCE;
}

static void look_for_heart(struct adaptive_ecg *ecg, double now_s)
{
	struct finding found;
	double since_s = now_s - SURVEY_S;

	if (ecg->is_tracking && now_s - ecg->tracker.last_beat_s > 2)
		since_s = MAX(since_s, ecg->tracker.last_beat_s + 0.1);
	if (!survey(&ecg->waves, since_s, &found) || !is_convincing(ecg, &found))
		return;
	ecg->is_tracking = ecg->knows_heart = true;
	ecg->support = FULL_SUPPORT;
	ecg->credit = 2;
	ecg->beats = (struct heart_log){ 0 };
	tracker_start(&ecg->tracker, &found.typical, found.clutter, found.interval_s, found.first);
	while (ecg->tracker.n_linked < ecg->waves.n) {
		judge_until(ecg, wave_log_at(&ecg->waves, ecg->tracker.n_linked)->time_s);
		tracker_link(&ecg->tracker, &ecg->waves);
	}
	judge_until(ecg, now_s);
}

static struct vitals_reading rate_now(struct adaptive_ecg *ecg, double now_s)
{
	const struct tracker *tracker = &ecg->tracker;

	if (!ecg->is_tracking)
		return reading_withheld(now_s - ecg->started_s < SETTLING_S ?
						VITALS_STATUS_SETTLING :
						VITALS_STATUS_NO_PULSE);
	if (now_s - tracker->last_beat_s > ASYSTOLE_S)
		return reading_withheld(tracker->clutter < tracker->templates.size - QUIET ?
						VITALS_STATUS_NO_PULSE :
						VITALS_STATUS_NOISY);
	return heart_log_rate(&ecg->beats, now_s);
}

struct vitals_reading adaptive_ecg_read(struct adaptive_ecg *ecg)
{
	double now_s = ecg->frame / ecg->rate_hz;
	struct vitals_reading rate = rate_now(ecg, now_s);

	if (rate.status != VITALS_STATUS_OK) {
		look_for_heart(ecg, now_s);
		rate = rate_now(ecg, now_s);
	}
	if (rate.status == VITALS_STATUS_OK) {
		ecg->trusted_s = now_s;
		ecg->credit = MIN(ecg->credit + (ecg->credit > 8 ? 20 : 1), 180);
	} else if (ecg->is_tracking && rate.status == VITALS_STATUS_NOISY && --ecg->credit <= 0) {
		ecg->is_tracking = false;
	}
	return rate;
}

bool adaptive_ecg_has_rhythm(const struct adaptive_ecg *ecg)
{
	return ecg->is_tracking && ecg_trace_now_s(&ecg->trace) - ecg->trusted_s < TRUST_MEMORY_S;
}
