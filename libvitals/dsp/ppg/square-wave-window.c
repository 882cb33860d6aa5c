// SPDX-License-Identifier: MIT
#include <string.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/square-wave-window.h"
#include "libvitals/dsp/statistics.h"

/* Until systoles have been timed. A window that is too narrow does less harm than a wide one. */
static const double FIRST_CYCLE_S = 0.5;
/* A longer cycle than any pulse has means that drift or a knock hid some systoles. */
static const double LONGEST_CYCLE_S = 2.5;
/* Systole ends this share of the range below where it begins, so that noise cannot repeat it. */
static const double HYSTERESIS = 0.25;

static void fit_to_cycle(struct square_window *window, double cycle_s)
{
	const struct square_wave_settings *settings = window->settings;
	double width_s = CLAMP(settings->width * cycle_s, settings->min_width_ms / 1000,
			       settings->max_width_ms / 1000);

	window->quarter = MAX(1, lround(width_s * window->rate_hz / 4));
}

void square_window_init(struct square_window *window, const struct square_wave_settings *settings,
			double first, double rate_hz)
{
	*window = (struct square_window){
		.settings = settings,
		.rate_hz = rate_hz,
		.coupling = level_tracker_at(first, settings->coupling_s, rate_hz),
		.systole_at = -1,
	};
	fit_to_cycle(window, FIRST_CYCLE_S);
}

/* Over the block of samples in hand and the whole one before it. */
static struct signal_range follow_range(struct square_window *window, double value)
{
	if (window->n_samples % lround(window->settings->range_s * window->rate_hz) == 0) {
		window->earlier_range = window->range;
		window->range = (struct signal_range){ value, value };
	}
	window->range.low = fmin(window->range.low, value);
	window->range.high = fmax(window->range.high, value);
	return (struct signal_range){ fmin(window->range.low, window->earlier_range.low),
				      fmax(window->range.high, window->earlier_range.high) };
}

static void take_cycle(struct square_window *window, double cycle_s)
{
	float cycles[SQUARE_WINDOW_CYCLES];

	if (cycle_s > LONGEST_CYCLE_S)
		return;
	window->cycles[window->n_cycles++ % SQUARE_WINDOW_CYCLES] = cycle_s;
	memcpy(cycles, window->cycles, sizeof(cycles));
	fit_to_cycle(window, median(cycles, MIN(window->n_cycles, SQUARE_WINDOW_CYCLES)));
}

void square_window_follow(struct square_window *window, double value)
{
	double ac = level_tracker_step(&window->coupling, value);
	struct signal_range range = follow_range(window, ac);
	double level = window->settings->systole_level - (window->in_systole ? HYSTERESIS : 0);
	bool in_systole = ac > range.low + level * (range.high - range.low);

	if (in_systole && !window->in_systole) {
		if (window->systole_at >= 0)
			take_cycle(window,
				   (window->n_samples - window->systole_at) / window->rate_hz);
		window->systole_at = window->n_samples;
	}
	window->in_systole = in_systole;
	window->n_samples++;
}

double square_window_correlate(const struct square_window *window, const struct delay_line *line,
			       int64_t centre)
{
	int64_t n = window->quarter;
	double before = delay_line_sum(line, centre - 2 * n + 1, centre - n);
	double middle = delay_line_sum(line, centre - n + 1, centre + n);
	double after = delay_line_sum(line, centre + n + 1, centre + 2 * n);

	return (middle - before - after) / (2 * n);
}
