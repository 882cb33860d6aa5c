// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/heart-rate.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

static const float SLOWEST_PER_MINUTE = 18;
static const float FASTEST_PER_MINUTE = 320;
static const unsigned LEAST_INTERVALS = 2;

/* The risk of a wrong rate is a sum of these, each times its sign in struct window. */
static const float DOUBT_RISK = 1.2f;
static const float MISFIT_RISK = 0.65f;
static const float MURK_RISK = 0.29f;
/* A heart may do these, so they count only as far as the signal is murky. */
static const float UNEVEN_RISK = 11;
static const float JUMP_RISK = 6.2f;
/* Beats that stand this far above the clutter, as a logarithm, are not murky at all. */
static const float CLEAR_CONTRAST = 2.1f;
static const float LARGEST_JUMP = 0.33f;
static const float STEADY_WEIGHT = 0.078f;

/* Means over the beats of the last AVERAGING_S. */
struct window {
	unsigned n_intervals;
	float per_minute;
	float doubt, misfit, murk;
	float unevenness; /* the change from one interval to the next, as a share of both */
};

void heart_log_add(struct heart_log *log, const struct verdict *verdict, float interval_s)
{
	log->open_doubt += verdict->doubt;
	if (!verdict->is_beat)
		return;
	log->entries[log->next] = (struct heart_entry){
		verdict->wave->time_s, interval_s, log->open_doubt, verdict->fit, verdict->contrast,
	};
	log->next = (log->next + 1) % HEART_LOG_LENGTH;
	log->n = MIN(log->n + 1, HEART_LOG_LENGTH);
	log->open_doubt = 0;
}

static struct window look_back(const struct heart_log *log, double now_s)
{
	struct window window = { .doubt = log->open_doubt };
	float total_s = 0, later_s = NAN, n_beats = NEGLIGIBLE;

	for (unsigned age = 0, at = log->next; age < log->n; age++) {
		at = (at ? at : HEART_LOG_LENGTH) - 1;

		const struct heart_entry *entry = &log->entries[at];
		float interval_s = entry->interval_s, age_s = now_s - entry->time_s;

		if (age_s > AVERAGING_S)
			break;
		n_beats++;
		window.doubt += entry->doubt;
		window.misfit += 1 - entry->fit;
		window.murk += CLAMP(CLEAR_CONTRAST - entry->contrast, 0, CLEAR_CONTRAST);
		if (isnan(interval_s) ||
		    (age_s + interval_s > AVERAGING_S && window.n_intervals >= LEAST_INTERVALS))
			continue;
		if (window.n_intervals++)
			window.unevenness += fabsf(interval_s - later_s) / (interval_s + later_s);
		total_s += interval_s;
		later_s = interval_s;
	}
	window.per_minute = 60 * window.n_intervals / (total_s + NEGLIGIBLE);
	window.doubt /= n_beats;
	window.misfit /= n_beats;
	window.murk /= n_beats;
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

struct vitals_reading heart_log_rate(struct heart_log *log, double now_s)
{
	struct window window = look_back(log, now_s);

	if (risk(log, &window) > 1.5f)
		return reading_withheld(VITALS_STATUS_NOISY);
	if (window.n_intervals < LEAST_INTERVALS)
		return reading_withheld(VITALS_STATUS_SETTLING);
	if (window.per_minute < SLOWEST_PER_MINUTE || window.per_minute > FASTEST_PER_MINUTE)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	log->steady_rate +=
		(log->steady_rate > 0 ? STEADY_WEIGHT : 1) * (window.per_minute - log->steady_rate);
	return reading_ok(window.per_minute);
}
