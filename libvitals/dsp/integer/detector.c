// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/detector.h"

void int_detector_init(struct int_detector *detector, const struct int_config *config,
		       int32_t *memory)
{
	detector->config = config;
	detector->threshold = config->first_threshold;
	detector->peak = 0;
	/* The signal takes this long to come through the high-pass. */
	detector->until_renewal = config->renewal + config->baseline_taps / 2;
	detector->is_above = false;
	int_window_init(&detector->window, config->window_taps, memory);
	int_rhythm_init(&detector->rhythm, config->samples_per_minute);
}

static void follow_peak(struct int_detector *detector)
{
	if (detector->window.sum > detector->peak)
		detector->peak = detector->window.sum;
	if (--detector->until_renewal)
		return;

	detector->threshold = int_multiply(detector->peak, detector->config->threshold_q16);
	detector->peak = 0;
	detector->until_renewal = detector->config->renewal;
}

bool int_detector_step(struct int_detector *detector, uint32_t value)
{
	const struct int_config *config = detector->config;
	uint32_t before = detector->window.sum;
	bool was_above = detector->is_above;

	int_window_push(&detector->window,
			value < INT_DETECTOR_MAX_INPUT ? value : INT_DETECTOR_MAX_INPUT);
	detector->is_above = detector->window.sum > detector->threshold;

	/* A renewal can move the threshold past the sum; that counts only on the right flank. */
	bool crossed = config->on_falling_edge ?
			       was_above && !detector->is_above && detector->window.sum < before :
			       !was_above && detector->is_above && detector->window.sum > before;
	bool is_beat = crossed && detector->threshold &&
		       detector->rhythm.since_beat + 1 >= config->refractory;

	int_rhythm_step(&detector->rhythm, is_beat);
	follow_peak(detector);
	return is_beat;
}

void int_detector_mark_gap(struct int_detector *detector)
{
	const struct int_config *config = detector->config;

	int_rhythm_interrupt(&detector->rhythm, config->baseline_taps + config->window_taps);
}

uint16_t int_detector_rate(const struct int_detector *detector)
{
	return int_rhythm_steady_rate(&detector->rhythm);
}
