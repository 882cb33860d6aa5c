// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/optical.h"
#include "common/macro.h"

/* LEDs and on-chip averages take this long to settle, and a finger to land. */
static const double START_UP_S = 0.25;
/* No pulse can hide in a gap this short, so an interval may span it. */
static const double HARMLESS_GAP_S = 0.045;
/* After a longer gap, what came before says nothing about the present. */
static const double LONGEST_GAP_S = 1;
/* Longer than the flattest diastole of a noiseless pulse at 30 a minute. */
static const double STUCK_S = 2;
static const double CLIPPING_MEMORY_S = 2.5;
/* No pulse moves the light this far from its level: a finger came or went. */
static const float UPHEAVAL_SHARE = 0.3f;
static const double LEVEL_TIME_S = 1;
/* Squares and sums of anything larger or smaller would leave the range of a float. */
static const float LARGEST_SAMPLE = 1e15f;

static uint64_t frames_in(const struct optical *optical, double seconds)
{
	return seconds * optical->rate_hz;
}

static void add_input(struct optical *optical, const struct layout *layout, enum vitals_role role)
{
	struct optical_input *input = &optical->inputs[optical->n_inputs++];

	input->column = layout->column[role];
	input->is_counts = role != VITALS_ROLE_PPG;
	rail_init(&input->rail, optical->rate_hz, optical->settings->ppg.full_scale);
}

static bool has_oximetry(const struct optical *optical)
{
	return optical->n_inputs == N_LIGHT_CHANNELS;
}

static bool has_perfusion(const struct optical *optical)
{
	return optical->inputs[optical->n_inputs - 1].is_counts;
}

static void start_over(struct optical *optical)
{
	optical->starts_at = optical->frame + 1 + frames_in(optical, START_UP_S);
}

static bool is_running(const struct optical *optical)
{
	return optical->frame > optical->starts_at;
}

bool optical_init(struct optical *optical, double rate_hz, const struct layout *layout,
		  const struct vitals_settings *settings, struct beat_sink sink)
{
	enum vitals_role red = settings->ppg.swap ? VITALS_ROLE_IR : VITALS_ROLE_RED;
	enum vitals_role ir = settings->ppg.swap ? VITALS_ROLE_RED : VITALS_ROLE_IR;
	enum vitals_role pulse = layout_has(layout, VITALS_ROLE_PPG) ? VITALS_ROLE_PPG :
				 layout_has(layout, ir)		     ? ir :
								       red;

	if (!layout_has(layout, pulse))
		return false;

	optical->settings = settings;
	optical->rate_hz = rate_hz;
	optical->frame_width = layout->width;
	optical->ambient_column = layout->column[VITALS_ROLE_AMBIENT];
	optical->level_rate = 1 / (LEVEL_TIME_S * rate_hz);
	optical->in_contact = true;
	optical->sink = sink;
	add_input(optical, layout, pulse);
	if (layout_has(layout, red) && layout_has(layout, ir)) {
		add_input(optical, layout, red);
		add_input(optical, layout, ir);
	}
	adaptive_ppg_init(&optical->adaptive, rate_hz, optical->n_inputs, pulse != VITALS_ROLE_PPG,
			  settings);
	start_over(optical);
	return true;
}

static void run_method(struct optical *optical)
{
	struct beat beat;

	if (adaptive_ppg_step(&optical->adaptive, &optical->newest, &beat))
		optical->sink.take(optical->sink.context, &beat, optical->frame);
}

static void take_missing(struct optical *optical)
{
	if (++optical->n_missing > frames_in(optical, LONGEST_GAP_S) || !is_running(optical)) {
		if (optical->frame >= optical->starts_at)
			optical->starts_at = optical->frame + 1;
		if (optical->n_missing > frames_in(optical, LONGEST_GAP_S))
			start_over(optical);
		return;
	}
	if (optical->n_missing > MAX(1, frames_in(optical, HARMLESS_GAP_S)))
		adaptive_ppg_mark(&optical->adaptive, FLAW_GAP);
	run_method(optical);
}

/* Makes the signals go on from where they stopped, so that a gap leaves no step. */
static void splice(struct optical *optical, const struct light *light)
{
	for (size_t i = 0; i < optical->n_inputs; i++) {
		struct optical_input *input = &optical->inputs[i];

		if (input->is_counts)
			input->gain = optical->newest.value[i] / light->value[i];
		else
			input->offset = optical->newest.value[i] - light->value[i];
	}
}

static void start_method(struct optical *optical, const struct light *light)
{
	for (size_t i = 0; i < optical->n_inputs; i++) {
		optical->inputs[i].gain = 1;
		optical->inputs[i].offset = 0;
	}
	adaptive_ppg_restart(&optical->adaptive, light, optical->frame / optical->rate_hz);
}

static void watch_rails(struct optical *optical, const float *frame)
{
	for (size_t i = 0; i < optical->n_inputs; i++) {
		struct optical_input *input = &optical->inputs[i];

		if (rail_step(&input->rail, frame[input->column])) {
			optical->clipped_until =
				optical->frame + frames_in(optical, CLIPPING_MEMORY_S);
			adaptive_ppg_mark(&optical->adaptive, FLAW_CLIPPED);
		}
	}
}

/* Returns whether the same finger is still on the sensor. */
static bool watch_levels(struct optical *optical, const struct light *light)
{
	bool steady = true;

	optical->in_contact = true;
	for (size_t i = 0; i < optical->n_inputs; i++) {
		struct optical_input *input = &optical->inputs[i];
		float change = light->value[i] - input->level;
		/* Red is often much the dimmer, so it only has to be there. */
		float least = i == LIGHT_RED ? 0 : optical->settings->ppg.contact_level;

		if (!input->is_counts)
			continue;
		if (light->value[i] <= least)
			optical->in_contact = false;
		if (is_running(optical) && fabsf(change) > UPHEAVAL_SHARE * input->level)
			steady = false;
		input->level += is_running(optical) ? optical->level_rate * change : change;
	}
	return steady && optical->in_contact;
}

static bool is_stuck(const struct optical *optical, enum light_channel channel)
{
	return optical->inputs[channel].rail.still_frames > frames_in(optical, STUCK_S);
}

static bool read_light(const struct optical *optical, const float *frame, struct light *light)
{
	float ambient = optical->ambient_column < 0 ? 0 : frame[optical->ambient_column];

	for (size_t i = 0; i < optical->n_inputs; i++) {
		light->value[i] = frame[optical->inputs[i].column] - ambient;
		if (!(fabsf(light->value[i]) <= LARGEST_SAMPLE))
			return false;
	}
	return true;
}

static void take_frame(struct optical *optical, const float *frame)
{
	struct light light = { 0 };

	if (!read_light(optical, frame, &light)) {
		take_missing(optical);
		return;
	}

	watch_rails(optical, frame);
	if (!watch_levels(optical, &light) || is_stuck(optical, LIGHT_PULSE))
		start_over(optical);
	else if (optical->frame == optical->starts_at)
		start_method(optical, &light);
	else if (is_running(optical) &&
		 optical->n_missing > MAX(1, frames_in(optical, HARMLESS_GAP_S)))
		splice(optical, &light);
	optical->n_missing = 0;
	if (optical->frame < optical->starts_at)
		return;

	for (size_t i = 0; i < optical->n_inputs; i++)
		optical->newest.value[i] =
			light.value[i] * optical->inputs[i].gain + optical->inputs[i].offset;
	run_method(optical);
}

void optical_push(struct optical *optical, const float *frames, size_t n_frames)
{
	for (; n_frames--; frames += optical->frame_width, optical->frame++)
		take_frame(optical, frames);
}

void optical_skip(struct optical *optical, size_t n_frames)
{
	for (; n_frames; n_frames--, optical->frame++) {
		/* Once the method has stopped, only the last missing frame leaves a mark. */
		if (optical->n_missing > frames_in(optical, LONGEST_GAP_S)) {
			optical->n_missing += n_frames - 1;
			optical->frame += n_frames - 1;
			n_frames = 1;
		}
		take_missing(optical);
	}
}

/* Why nothing at all can be measured, or OK. */
static enum vitals_status signal_status(const struct optical *optical)
{
	if (optical->n_missing > frames_in(optical, LONGEST_GAP_S))
		return VITALS_STATUS_STALE;
	if (!optical->in_contact)
		return VITALS_STATUS_NO_CONTACT;
	if (is_stuck(optical, LIGHT_PULSE))
		return VITALS_STATUS_STALE;
	return is_running(optical) ? VITALS_STATUS_OK : VITALS_STATUS_SETTLING;
}

void optical_read(struct optical *optical, struct vitals_reading readings[static N_QUANTITIES])
{
	enum vitals_status status = signal_status(optical);
	const struct rail *rail = &optical->inputs[LIGHT_PULSE].rail;
	struct ppg_readings found = ppg_readings_withheld(status);

	if (status == VITALS_STATUS_OK)
		found = adaptive_ppg_read(&optical->adaptive);
	if (optical->frame < optical->clipped_until && status != VITALS_STATUS_NO_CONTACT &&
	    (status != VITALS_STATUS_STALE || rail->value >= rail->top)) {
		struct vitals_reading rate = found.pulse_rate;

		found = ppg_readings_withheld(VITALS_STATUS_SATURATED);
		if (rate.status == VITALS_STATUS_OK)
			found.pulse_rate = rate;
	}

	readings[VITALS_PULSE_RATE] = found.pulse_rate;
	if (has_perfusion(optical))
		readings[VITALS_PERFUSION_INDEX] = found.perfusion_index;
	if (has_oximetry(optical)) {
		readings[VITALS_RATIO] = found.ratio;
		readings[VITALS_SPO2] = spo2_from_ratio(optical->settings, found.ratio);
	}
}
