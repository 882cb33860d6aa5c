// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/ppg/optical.h"
#include "libvitals/dsp/ppg/pulse-methods.h"
#include "libvitals/dsp/rail.h"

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
/* Against the level; a larger offset would round the pulse away. */
static const float LARGEST_OFFSET = 100;
static const double LEVEL_TIME_S = 1;
/* Squares and sums of anything larger or smaller would leave the range of a float. */
static const float LARGEST_SAMPLE = 1e15f;

struct optical {
	const struct vitals_settings *settings;
	double rate_hz;
	size_t frame_width;
	struct optical_input {
		int column;
		bool is_counts; /* proportional to light, so that its level means something */
		struct rail rail;
		float level;	    /* a slow mean of its size */
		float gain, offset; /* what joins the signal up across gaps */
	} inputs[N_LIGHT_CHANNELS];
	size_t n_inputs;
	int ambient_column;
	float level_rate;

	uint64_t frame;	    /* the number of the frame in hand */
	uint64_t n_missing; /* in a row, up to now */
	uint64_t starts_at; /* the frame at which the method starts or started */
	uint64_t clipped_until;
	bool in_contact;
	struct light newest;

	struct beat_sink sink;
	struct pulse_methods methods;
};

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

bool layout_has_light(const struct layout *layout)
{
	return layout_has(layout, VITALS_ROLE_PPG) || layout_has(layout, VITALS_ROLE_RED) ||
	       layout_has(layout, VITALS_ROLE_IR);
}

static void add_inputs(struct optical *optical, const struct layout *layout)
{
	enum vitals_role red = optical->settings->ppg.swap ? VITALS_ROLE_IR : VITALS_ROLE_RED;
	enum vitals_role ir = optical->settings->ppg.swap ? VITALS_ROLE_RED : VITALS_ROLE_IR;

	if (layout_has(layout, VITALS_ROLE_PPG))
		add_input(optical, layout, VITALS_ROLE_PPG);
	else
		add_input(optical, layout, layout_has(layout, ir) ? ir : red);
	if (layout_has(layout, red) && layout_has(layout, ir)) {
		add_input(optical, layout, red);
		add_input(optical, layout, ir);
	}
}

int optical_new(struct optical **ret, double rate_hz, const struct layout *layout,
		const struct vitals_settings *settings, struct beat_sink sink,
		struct vitals_error *error)
{
	_cleanup_(freep) struct optical *optical = calloc(1, sizeof(*optical));

	if (!optical)
		return fail(error, -ENOMEM, "out of memory");

	optical->settings = settings;
	optical->rate_hz = rate_hz;
	optical->frame_width = layout->width;
	optical->ambient_column = layout->column[VITALS_ROLE_AMBIENT];
	optical->level_rate = 1 / (LEVEL_TIME_S * rate_hz);
	optical->in_contact = true;
	optical->sink = sink;
	add_inputs(optical, layout);
	start_over(optical);

	struct ppg_setup setup = { settings, rate_hz, optical->inputs[LIGHT_PULSE].is_counts,
				   has_oximetry(optical) };
	int r = pulse_methods_init(&optical->methods, &setup, error);

	if (r >= 0)
		*ret = TAKE(optical);
	return r;
}

void optical_free(struct optical *optical)
{
	if (optical)
		pulse_methods_done(&optical->methods);
	free(optical);
}

static void run_method(struct optical *optical)
{
	struct beat beat;

	if (pulse_methods_step(&optical->methods, &optical->newest,
			       optical->frame / optical->rate_hz, &beat))
		optical->sink.take(optical->sink.context, &beat, optical->frame);
}

static bool gap_matters(const struct optical *optical)
{
	return optical->n_missing > MAX(1, frames_in(optical, HARMLESS_GAP_S));
}

static bool gap_is_too_long(const struct optical *optical)
{
	return optical->n_missing > frames_in(optical, LONGEST_GAP_S);
}

/* The method is given the last light again, so that its time goes on. */
static void take_missing(struct optical *optical)
{
	optical->n_missing++;
	if (gap_is_too_long(optical))
		start_over(optical);
	else if (optical->frame == optical->starts_at)
		optical->starts_at++;
	if (!is_running(optical))
		return;

	if (gap_matters(optical))
		pulse_methods_mark(&optical->methods, FLAW_GAP);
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
	pulse_methods_restart(&optical->methods, light, optical->frame / optical->rate_hz);
}

static void watch_rails(struct optical *optical, const float *frame)
{
	for (size_t i = 0; i < optical->n_inputs; i++) {
		struct optical_input *input = &optical->inputs[i];

		if (rail_step(&input->rail, frame[input->column])) {
			optical->clipped_until =
				optical->frame + frames_in(optical, CLIPPING_MEMORY_S);
			pulse_methods_mark(&optical->methods, FLAW_CLIPPED);
		}
	}
}

static bool has_contact(const struct optical *optical, const struct light *light)
{
	for (size_t i = 0; i < optical->n_inputs; i++) {
		/* Red is often much the dimmer, so it only has to be there. */
		float least = i == LIGHT_RED ? 0 : optical->settings->ppg.contact_level;

		if (optical->inputs[i].is_counts && light->value[i] <= least)
			return false;
	}
	return true;
}

/* Returns whether the signals still belong with those that the method has seen. */
static bool follow_levels(struct optical *optical, const struct light *light)
{
	bool running = is_running(optical), steady = true;

	for (size_t i = 0; i < optical->n_inputs; i++) {
		struct optical_input *input = &optical->inputs[i];
		float change = fabsf(light->value[i]) - input->level;

		if (input->is_counts ? fabsf(change) > UPHEAVAL_SHARE * input->level :
				       fabsf(input->offset) > LARGEST_OFFSET * input->level)
			steady = false;
		input->level += running ? optical->level_rate * change : change;
	}
	return steady || !running;
}

static bool is_stuck(const struct optical *optical)
{
	return optical->inputs[LIGHT_PULSE].rail.still_frames > frames_in(optical, STUCK_S);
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
	optical->in_contact = has_contact(optical, &light);
	if (!follow_levels(optical, &light) || !optical->in_contact || is_stuck(optical))
		start_over(optical);
	else if (optical->frame == optical->starts_at)
		start_method(optical, &light);
	else if (is_running(optical) && gap_matters(optical))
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
		if (gap_is_too_long(optical)) {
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
	if (gap_is_too_long(optical))
		return VITALS_STATUS_STALE;
	if (!optical->in_contact)
		return VITALS_STATUS_NO_CONTACT;
	if (is_stuck(optical))
		return VITALS_STATUS_STALE;
	return is_running(optical) ? VITALS_STATUS_OK : VITALS_STATUS_SETTLING;
}

/* A signal stuck at the top is saturated; one stuck elsewhere has merely stopped. */
static bool is_saturated(const struct optical *optical, enum vitals_status status)
{
	const struct rail *rail = &optical->inputs[LIGHT_PULSE].rail;

	if (status == VITALS_STATUS_NO_CONTACT || optical->frame >= optical->clipped_until)
		return false;
	return status != VITALS_STATUS_STALE || rail->value >= rail->top;
}

void optical_read(struct optical *optical, struct vitals_reading readings[static N_QUANTITIES])
{
	enum vitals_status status = signal_status(optical);
	struct ppg_readings found = status == VITALS_STATUS_OK ?
					    pulse_methods_read(&optical->methods) :
					    ppg_readings_withheld(status);

	if (is_saturated(optical, status)) {
		found.ratio = found.spo2 = found.perfusion_index =
			reading_withheld(VITALS_STATUS_SATURATED);
		if (found.pulse_rate.status != VITALS_STATUS_OK)
			found.pulse_rate = found.ratio;
	}

	readings[VITALS_PULSE_RATE] = found.pulse_rate;
	if (has_perfusion(optical))
		readings[VITALS_PERFUSION_INDEX] = found.perfusion_index;
	if (has_oximetry(optical)) {
		readings[VITALS_RATIO] = found.ratio;
		readings[VITALS_SPO2] = found.spo2;
	}
}
