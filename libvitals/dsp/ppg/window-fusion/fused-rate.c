// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/window-fusion/fused-rate.h"
#include "libvitals/dsp/statistics.h"

#define AVERAGED_INTERVALS 8
/* An interval stands for the window method until the next beat is clearly overdue. */
static const double OVERDUE_INTERVALS = 1.5;
/* A little beyond any pulse. The slowest also keeps a whole beat within the history. */
static const double SLOWEST_PER_MINUTE = 25;
static const double FASTEST_PER_MINUTE = 300;

void fused_rate_init(struct fused_rate *rate, const struct window_fusion_settings *settings)
{
	struct outlier_rules rules = fusion_rules(settings, AVERAGED_INTERVALS, settings->rate_jump,
						  settings->rate_jump);

	rate->settings = settings;
	outlier_filter_init(&rate->intervals, rules);
	rules.length = estimates_in(settings, settings->coarse_s);
	outlier_filter_init(&rate->coarse, rules);
	rules.length = estimates_in(settings, settings->averaging_s);
	outlier_filter_init(&rate->average, rules);
	fused_rate_reset(rate);
}

void fused_rate_reset(struct fused_rate *rate)
{
	outlier_filter_reset(&rate->coarse);
	outlier_filter_reset(&rate->intervals);
	outlier_filter_reset(&rate->average);
	rate->interval_s = rate->per_minute = NAN;
	rate->interval_age_s = 0;
}

void fused_rate_take_interval(struct fused_rate *rate, double interval_s)
{
	if (!outlier_filter_add(&rate->intervals, interval_s))
		return;
	rate->interval_s = interval_s;
	rate->interval_age_s = 0;
}

static double fuse(const struct fused_rate *rate)
{
	double coarse = rate->coarse.mean, fine = 60 / rate->interval_s;
	bool has_beat = rate->interval_age_s <= OVERDUE_INTERVALS * rate->interval_s;

	return has_beat && is_near(fine, coarse, rate->settings->agreement) ? fine : coarse;
}

void fused_rate_update(struct fused_rate *rate, double crossing_per_minute, bool is_frozen)
{
	bool is_possible = crossing_per_minute >= SLOWEST_PER_MINUTE &&
			   crossing_per_minute <= FASTEST_PER_MINUTE;

	outlier_filter_add(&rate->coarse, is_possible ? crossing_per_minute : NAN);
	rate->per_minute = fuse(rate);
	rate->interval_age_s += rate->settings->interval_s;
	if (!is_frozen)
		outlier_filter_add(&rate->average, rate->per_minute);
}

double fused_rate_debounce_s(const struct fused_rate *rate)
{
	const struct window_fusion_settings *settings = rate->settings;

	return rate->per_minute < settings->debounce_below ?
		       settings->debounce * 60 / rate->per_minute :
		       0;
}
