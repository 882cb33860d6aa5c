// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/heart-rate.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

static const float SLOWEST_PER_MINUTE = 18;
static const float FASTEST_PER_MINUTE = 320;
static const unsigned LEAST_INTERVALS = 2;

/* The risk of a wrong rate is the sum of the warning signs in struct window, weighed by these. */
static const float MOST_RISK = 1.5f;
static const float DOUBT_RISK = 1.2f;
static const float MISFIT_RISK = 0.65f;
static const float MURK_RISK = 0.23f;
/* A heart may do these, so they count only as far as the signal is murky. */
static const float UNEVEN_RISK = 11;
static const float JUMP_RISK = 6;
/* A beat is murky so far as it is both faint against the clutter and unlike its template. */
static const float MURKY_MISFIT = 0.25f;
static const float CLEAR_CONTRAST = 2.1f;
static const float LARGEST_JUMP = 0.5f;
static const float STEADY_WEIGHT = 0.08f;

/* A rocking electrode keeps time too, but its waves are steps, and not quite alike. */
static const float MOST_NEW_RISK = 1.1f;
static const float STEP_RISK = 8;
static const float USUAL_STEP = 0.2f;

/* Slower sampling loses beats without a trace, so only an even rhythm is believed. */
static const double COARSE_RATE_HZ = 40;
static const unsigned EVEN_INTERVALS = 4;
static const float EVEN_SHARE = 0.03f;
static const float EVEN_S = 6;

/* Means over the beats of the last AVERAGING_S. */
struct window {
	unsigned n_intervals;
	float measured_s, per_minute;
	float doubt, misfit, murk, step;
	float unevenness; /* the change from one interval to the next, as a share of both */
};

void heart_log_clear(struct heart_log *log, double rate_hz)
{
	*log = (struct heart_log){ .is_coarse = rate_hz < COARSE_RATE_HZ };
}

void heart_log_add_beat(struct heart_log *log, const struct verdict *verdict, float interval_s)
{
	float misfit = 1 - verdict->fit;
	float faintness = CLAMP(CLEAR_CONTRAST - verdict->contrast, 0, CLEAR_CONTRAST);

	log->entries[log->next] = (struct heart_entry){
		.time_s = verdict->wave->time_s,
		.interval_s = interval_s,
		.doubt = log->open_doubt + verdict->doubt,
		.misfit = misfit,
		.step = excess(MIN(verdict->wave->step, 1), USUAL_STEP) * misfit,
		.murk = faintness * MIN(1, misfit / MURKY_MISFIT),
	};
	log->next = (log->next + 1) % HEART_LOG_LENGTH;
	log->n = MIN(log->n + 1, HEART_LOG_LENGTH);
	log->open_doubt = 0;
}

static struct window look_back(const struct heart_log *log, double now_s)
{
	struct window window = { .doubt = log->open_doubt };
	float later_s = NAN, n_beats = NEGLIGIBLE;

	for (unsigned age = 0, at = log->next; age < log->n; age++) {
		at = (at ? at : HEART_LOG_LENGTH) - 1;

		const struct heart_entry *entry = &log->entries[at];
		float interval_s = entry->interval_s, age_s = now_s - entry->time_s;

		if (age_s > AVERAGING_S)
			break;
		n_beats++;
		window.doubt += entry->doubt;
		window.misfit += entry->misfit;
		window.murk += entry->murk;
		window.step += entry->step;
		if (isnan(interval_s) ||
		    (age_s + interval_s > AVERAGING_S && window.n_intervals >= LEAST_INTERVALS))
			continue;
		if (window.n_intervals++)
			window.unevenness += fabsf(interval_s - later_s) / (interval_s + later_s);
		window.measured_s += interval_s;
		later_s = interval_s;
	}
	window.per_minute = 60 * window.n_intervals / (window.measured_s + NEGLIGIBLE);
	window.doubt /= n_beats;
	window.misfit /= n_beats;
	window.murk /= n_beats;
	window.step /= n_beats;
	window.unevenness /= n_beats;
	return window;
}

static float risk(const struct heart_log *log, const struct window *window)
{
	float jump = log->steady_rate > 0 ? fabsf(window->per_minute / log->steady_rate - 1) : 0;

	jump = MIN(jump, LARGEST_JUMP);
	return DOUBT_RISK * window->doubt + MISFIT_RISK * window->misfit +
	       window->murk * (MURK_RISK + UNEVEN_RISK * window->unevenness + JUMP_RISK * jump);
}

static bool is_even(const struct window *window)
{
	return window->n_intervals >= EVEN_INTERVALS && window->unevenness < EVEN_SHARE &&
	       window->measured_s > EVEN_S;
}

struct vitals_reading heart_log_rate(struct heart_log *log, double now_s, bool proven)
{
	struct window window = look_back(log, now_s);
	float danger = risk(log, &window);

	if (danger > MOST_RISK || (log->is_coarse && !is_even(&window)))
		return reading_withheld(VITALS_STATUS_NOISY);
	if (window.n_intervals < LEAST_INTERVALS ||
	    (!proven && danger + STEP_RISK * window.step > MOST_NEW_RISK))
		return reading_withheld(VITALS_STATUS_SETTLING);
	if (window.per_minute < SLOWEST_PER_MINUTE || window.per_minute > FASTEST_PER_MINUTE)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	log->steady_rate +=
		(log->steady_rate > 0 ? STEADY_WEIGHT : 1) * (window.per_minute - log->steady_rate);
	return reading_ok(window.per_minute);
}
