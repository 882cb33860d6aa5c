// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <string.h>

#include "common/error.h"
#include "daemon/button.h"
#include "daemon/log.h"
#include "daemon/sensor.h"
#include "daemon/timer.h"

/* An IIO device that is unbound signals nothing. Only a read tells, so silence prompts one. */
static const usec_t SILENCE_USEC = 400 * USEC_PER_MSEC;
/* With the step above, this keeps the promise that no value outlives its samples by 3 s. */
static const usec_t STALE_USEC = 2 * USEC_PER_SEC;
static const usec_t RETRY_USEC = USEC_PER_SEC;

static const struct {
	const char *name;
	enum vitals_status status; /* of every reading, on entering the state */
	int priority;
} STATES[] = {
	[SENSOR_IDLE] = { "idle", VITALS_STATUS_IDLE, LOG_INFO },
	[SENSOR_MEASURING] = { "measuring", VITALS_STATUS_SETTLING, LOG_INFO },
	[SENSOR_MISSING] = { "no-sensor", VITALS_STATUS_NO_SENSOR, LOG_WARNING },
	[SENSOR_STALE] = { "stale", VITALS_STATUS_STALE, LOG_WARNING },
	[SENSOR_FINISHED] = { "finished", VITALS_STATUS_STALE, LOG_INFO },
};

const char *sensor_state_name(enum sensor_state state)
{
	return STATES[state].name;
}

/* Each entry point ends with this, so that what changes together is announced together. */
static void announce(struct sensor *sensor)
{
	if (sensor->changes && sensor->listener)
		sensor->listener->changed(sensor->changes, sensor->userdata);
	sensor->changes = 0;
}

static void withhold_readings(struct sensor *sensor, enum vitals_status status)
{
	const struct sensor_reading none = { { NAN, status }, usec_to_realtime(usec_now()) };

	for (size_t i = 0; i < N_QUANTITIES; i++)
		sensor->readings[i] = none;
	sensor->changes |= SENSOR_CHANGED_READINGS;
}

static void take_readings(struct sensor *sensor, usec_t time)
{
	uint64_t realtime_us = usec_to_realtime(time);

	sensor->readings_at = time;
	for (size_t i = 0; i < N_QUANTITIES; i++) {
		sensor->readings[i].reading = stream_reading(sensor->stream, i);
		sensor->readings[i].realtime_us = realtime_us;
	}
	sensor->changes |= SENSOR_CHANGED_READINGS;
}

static void set_state(struct sensor *sensor, enum sensor_state state, const char *message)
{
	if (state == sensor->state && strcmp(message, sensor->message) == 0)
		return;
	sensor->state = state;
	snprintf(sensor->message, sizeof(sensor->message), "%s", message);
	sensor->changes |= SENSOR_CHANGED_STATE;
	withhold_readings(sensor, STATES[state].status);
	log_sensor(STATES[state].priority, sensor->config->name, "%s", message);
}

static void set_measuring(struct sensor *sensor)
{
	set_state(sensor, SENSOR_MEASURING, "Measuring.");
	take_readings(sensor, usec_now());
}

static void set_rate(struct sensor *sensor, double rate_hz)
{
	if (rate_hz != sensor->rate_hz && !(isnan(rate_hz) && isnan(sensor->rate_hz)))
		sensor->changes |= SENSOR_CHANGED_RATE;
	sensor->rate_hz = rate_hz;
}

static void count_loss(struct sensor *sensor, const struct stream_frames *frames)
{
	uint64_t lost = frames->block->lost;

	/* No counter spans a restart of the stream, so there the time that passed has to tell. */
	if (frames->first == 0 && sensor->next_frame_at && frames->time > sensor->next_frame_at)
		lost += llround((frames->time - sensor->next_frame_at) * frames->rate_hz /
				USEC_PER_SEC);
	sensor->next_frame_at =
		frames->time + llround(frames->block->n_frames / frames->rate_hz * USEC_PER_SEC);

	if (lost > 0) {
		sensor->lost_frames += lost;
		sensor->changes |= SENSOR_CHANGED_LOSS;
	}
}

static void on_frames(const struct stream_frames *frames, void *userdata)
{
	struct sensor *sensor = userdata;

	sensor->heard_at = usec_now();
	if (sensor->state != SENSOR_MEASURING)
		set_measuring(sensor);
	set_rate(sensor, frames->rate_hz);
	count_loss(sensor, frames);
	waveform_send(&sensor->waveform, frames);
}

static void on_event(const struct vitals_event *event, usec_t time, void *userdata)
{
	struct sensor *sensor = userdata;

	if (event->type == VITALS_EVENT_BEAT && sensor->listener)
		sensor->listener->beat(event, usec_to_realtime(time), sensor->userdata);
	if (event->type == VITALS_EVENT_READINGS)
		take_readings(sensor, time);
}

/* Samples that come as a backlog, or as a trickle, say nothing of the present. */
static void expire_readings(struct sensor *sensor)
{
	if (sensor->heard_at - sensor->readings_at <= STALE_USEC)
		return;
	for (size_t i = 0; i < N_QUANTITIES; i++)
		if (sensor->readings[i].reading.status == VITALS_STATUS_OK)
			withhold_readings(sensor, VITALS_STATUS_STALE);
}

static void close_stream(struct sensor *sensor)
{
	timer_stop(sensor->timer);
	sensor->readable = sd_event_source_disable_unref(sensor->readable);
	stream_close(TAKE(sensor->stream));
	waveform_restart(&sensor->waveform);
	set_rate(sensor, NAN);
}

static void retry_later(struct sensor *sensor, enum sensor_state state, const char *message)
{
	close_stream(sensor);
	set_state(sensor, state, message);
	timer_start(sensor->timer, RETRY_USEC);
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *userdata);

static int watch_stream(struct sensor *sensor, struct vitals_error *error)
{
	int r = sd_event_add_io(sd_event_source_get_event(sensor->timer), &sensor->readable,
				stream_fd(sensor->stream), EPOLLIN, on_readable, sensor);

	/* Samples go before clients, so no flood of calls delays them. */
	if (r >= 0)
		r = sd_event_source_set_priority(sensor->readable, SD_EVENT_PRIORITY_IMPORTANT);
	return r < 0 ? fail(error, r, "Cannot wait for samples: %s.", strerror(-r)) : 0;
}

static void open_stream(struct sensor *sensor)
{
	static const struct stream_handlers handlers = { on_frames, on_event };
	struct vitals_error error;

	if (stream_open(&sensor->stream, sensor->config, &handlers, sensor, &error) < 0 ||
	    watch_stream(sensor, &error) < 0) {
		retry_later(sensor, SENSOR_MISSING, error.message);
		return;
	}
	sensor->heard_at = usec_now();
	timer_start(sensor->timer, SILENCE_USEC);
	/* A stalled sensor opens well enough. Only its samples clear it. */
	if (sensor->state != SENSOR_STALE)
		set_measuring(sensor);
}

/* Starts from nothing, or stops, as the demand has it. */
static void start_over(struct sensor *sensor)
{
	close_stream(sensor);
	sensor->next_frame_at = 0;
	if (sensor->demand)
		open_stream(sensor);
	else
		set_state(sensor, SENSOR_IDLE, "Not measuring.");
}

static void check_silence(struct sensor *sensor)
{
	struct vitals_error error;

	if (usec_now() - sensor->heard_at < STALE_USEC) {
		timer_start(sensor->timer, SILENCE_USEC);
		return;
	}
	error_describe(&error, "No samples for %d s. %s", (int)(STALE_USEC / USEC_PER_SEC),
		       sensor->config->source.type->stall_hint);
	retry_later(sensor, SENSOR_STALE, error.message);
}

static void drain(struct sensor *sensor)
{
	struct vitals_error error;
	int r = stream_drain(sensor->stream, &error);

	if (r == SOURCE_END || (r < 0 && sensor->config->source.type->reads_file)) {
		/* To retry a damaged recording would play its start again as if it were new. */
		close_stream(sensor);
		set_state(sensor, SENSOR_FINISHED,
			  r < 0 ? error.message : "The recording has ended.");
	} else if (r < 0) {
		retry_later(sensor, r == -ENODEV ? SENSOR_MISSING : SENSOR_STALE, error.message);
	} else if (r == SOURCE_RESTART) {
		start_over(sensor);
	} else {
		expire_readings(sensor);
		check_silence(sensor);
	}
}

static int on_readable(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
		       void *userdata)
{
	drain(userdata);
	announce(userdata);
	return 0;
}

static int on_timer(_unused_ sd_event_source *source, _unused_ uint64_t now, void *userdata)
{
	struct sensor *sensor = userdata;

	if (sensor->stream)
		drain(sensor);
	else
		open_stream(sensor);
	announce(sensor);
	return 0;
}

void sensor_set_demand(struct sensor *sensor, enum sensor_demand reason, bool wanted)
{
	bool was_wanted = sensor->demand;

	sensor->demand = wanted ? sensor->demand | reason : sensor->demand & ~reason;
	if (was_wanted != !!sensor->demand) {
		sensor->changes |= SENSOR_CHANGED_DEMAND;
		start_over(sensor);
	}
	announce(sensor);
}

static void on_button(bool wants_measuring, void *userdata)
{
	sensor_set_demand(userdata, SENSOR_STARTED, wants_measuring);
}

/* Measuring does not depend on it, so a failure is only a warning. */
static void follow_button(struct sensor *sensor)
{
	int r = button_new(&sensor->button, sd_event_source_get_event(sensor->timer),
			   &sensor->config->source, on_button, sensor);

	if (r < 0)
		log_sensor(LOG_WARNING, sensor->config->name,
			   "Cannot watch for a button on the sensor: %s.", strerror(-r));
}

void sensor_reconfigure(struct sensor *sensor, struct sensor_config *config)
{
	if (sensor_config_equal(config, sensor->config)) {
		sensor_config_free(config);
		return;
	}

	close_stream(sensor);
	if (config->autostart != sensor->config->autostart) {
		sensor->demand &= ~SENSOR_STARTED;
		sensor->demand |= config->autostart ? SENSOR_STARTED : 0;
		sensor->changes |= SENSOR_CHANGED_DEMAND;
	}
	button_free(TAKE(sensor->button));
	sensor_config_free(sensor->config);
	sensor->config = config;
	follow_button(sensor);
	sensor->changes |= SENSOR_CHANGED_CONFIG;
	start_over(sensor);
	announce(sensor);
}

int sensor_new(struct sensor **ret, sd_event *event, struct sensor_config *config)
{
	_cleanup_(sensor_freep) struct sensor *sensor = malloc(sizeof(*sensor));

	if (!sensor) {
		sensor_config_free(config);
		return -ENOMEM;
	}
	*sensor = (struct sensor){ .config = config, .message = "Not measuring.", .rate_hz = NAN };
	withhold_readings(sensor, VITALS_STATUS_IDLE);

	int r = timer_new(event, &sensor->timer, on_timer, sensor);

	if (r >= 0)
		r = sd_event_source_set_priority(sensor->timer, SD_EVENT_PRIORITY_IMPORTANT);
	if (r < 0)
		return r;
	follow_button(sensor);
	sensor_set_demand(sensor, SENSOR_STARTED, config->autostart);
	*ret = TAKE(sensor);
	return 0;
}

void sensor_free(struct sensor *sensor)
{
	if (!sensor)
		return;
	sd_event_source_disable_unref(sensor->readable);
	sd_event_source_disable_unref(sensor->timer);
	button_free(sensor->button);
	stream_close(sensor->stream);
	waveform_close(&sensor->waveform);
	sensor_config_free(sensor->config);
	free(sensor);
}
