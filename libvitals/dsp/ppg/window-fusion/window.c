// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/window-fusion/window.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

void window_restart(struct window *window)
{
	struct peak_watch none = { .position = -1, .value = INFINITY };

	*window = (struct window){ none, none, none, -1 };
}

static bool watch(struct peak_watch *watch, int64_t position, float value, double width,
		  struct peak_watch *found)
{
	if (value > watch->value) {
		*watch = (struct peak_watch){ position, value, true };
		return false;
	}
	if (watch->has_risen && position - watch->position < width)
		return false;

	bool is_peak = watch->has_risen && !isnan(width);

	if (is_peak)
		*found = *watch;
	*watch = (struct peak_watch){ position, value, false };
	return is_peak;
}

static float fall_at(const struct history *history, int64_t position)
{
	return history_at(history, LIGHT_PULSE, position - 1) -
	       history_at(history, LIGHT_PULSE, position + 1);
}

static double steepest_fall(const struct history *history, int64_t first, int64_t last)
{
	int64_t best = last;

	for (int64_t at = first; at < last; at++)
		if (fall_at(history, at) > fall_at(history, best))
			best = at;
	return (double)best + peak_offset(fall_at(history, best - 1), fall_at(history, best),
					  fall_at(history, best + 1));
}

bool window_step(struct window *window, const struct history *history, double width,
		 struct window_beat *beat)
{
	int64_t now = history_wave_end(history), oldest = history_wave_start(history);
	const struct peak_watch *peak = &window->last_peak;
	struct peak_watch valley;

	if (now < oldest)
		return false;

	float value = history_wave_at(history, LIGHT_PULSE, now);

	watch(&window->peaks, now, value, width, &window->last_peak);
	if (!watch(&window->valleys, now, -value, width, &valley))
		return false;

	int64_t valley_before = window->last_valley_at;
	int64_t first = MAX(valley.position - (int64_t)width, valley_before + 2);

	window->last_valley_at = valley.position;
	if (peak->position < oldest || first < oldest || peak->value <= -valley.value)
		return false;
	*beat = (struct window_beat){
		.peak_at = peak->position,
		.valley_at = valley.position,
		.peak = peak->value,
		.valley = -valley.value,
		.steepest_at = steepest_fall(history, first, valley.position),
		.has_own_peak = peak->position > valley_before,
	};
	return true;
}
