// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>

#include "common/error.h"
#include "daemon/log.h"
#include "daemon/sample-clock.h"
#include "daemon/stream.h"

/* More than a kernel queue holds, yet a source far behind cannot keep the loop for long. */
static const unsigned MAX_BLOCKS_AT_ONCE = 256;

struct stream {
	const struct sensor_config *config;
	const struct stream_handlers *handlers;
	void *userdata;

	struct source *source;
	uint64_t next_frame;
	struct sample_clock clock;

	struct vitals_monitor *monitor;
	uint64_t monitor_first_frame;
	double monitor_rate_hz;
};

static void on_event(const struct vitals_event *event, void *userdata)
{
	struct stream *stream = userdata;
	double frame = stream->monitor_first_frame + event->time_s * stream->monitor_rate_hz;

	stream->handlers->event(event, sample_clock_time(&stream->clock, frame), stream->userdata);
}

static int add_defaults(struct vitals_settings *settings, const struct source_default *defaults,
			struct vitals_error *error)
{
	char text[32];
	int r = 0;

	for (; r >= 0 && defaults && defaults->key; defaults++) {
		snprintf(text, sizeof(text), "%.9g", defaults->value);
		if (!vitals_settings_is_set(settings, defaults->key))
			r = vitals_settings_set(settings, defaults->key, text, error);
	}
	return r;
}

static int replace_monitor(struct stream *stream, struct vitals_error *error)
{
	const struct source *source = stream->source;
	struct vitals_settings *settings;
	struct vitals_monitor *monitor;

	if (vitals_settings_new(&settings, stream->config->settings) < 0)
		return fail(error, -ENOMEM, "Out of memory.");

	int r = add_defaults(settings, source->defaults, error);

	if (r >= 0)
		r = vitals_monitor_new(&monitor, stream->clock.rate_hz, source->roles,
				       source->n_roles, settings, error);
	vitals_settings_free(settings);
	if (r < 0)
		return r;

	vitals_monitor_set_handler(monitor, on_event, stream);
	vitals_monitor_free(stream->monitor);
	stream->monitor = monitor;
	stream->monitor_first_frame = stream->next_frame;
	stream->monitor_rate_hz = stream->clock.rate_hz;
	return 0;
}

int stream_open(struct stream **ret, const struct sensor_config *config,
		const struct stream_handlers *handlers, void *userdata, struct vitals_error *error)
{
	_cleanup_(stream_closep) struct stream *stream = calloc(1, sizeof(*stream));

	if (!stream)
		return fail(error, -ENOMEM, "Out of memory.");
	stream->config = config;
	stream->handlers = handlers;
	stream->userdata = userdata;

	int r = config->source.type->open(&stream->source, &config->source, error);

	if (r < 0)
		return r;
	sample_clock_init(&stream->clock, stream->source->rate_hz);
	r = replace_monitor(stream, error);
	if (r >= 0)
		*ret = TAKE(stream);
	return r;
}

void stream_close(struct stream *stream)
{
	if (!stream)
		return;
	if (stream->source)
		stream->config->source.type->close(stream->source);
	vitals_monitor_free(stream->monitor);
	free(stream);
}

int stream_fd(const struct stream *stream)
{
	return stream->source->fd;
}

static int follow_clock(struct stream *stream, const struct block *block,
			struct vitals_error *error)
{
	uint64_t last_frame = stream->next_frame + block->lost + block->n_frames - 1;

	if (!sample_clock_observe(&stream->clock, last_frame, block->time) ||
	    vitals_monitor_set_true_rate(stream->monitor, stream->clock.rate_hz) >= 0)
		return 0;

	log_sensor(LOG_WARNING, stream->config->name,
		   "Samples arrive at %.1f Hz, not %.1f. Measuring afresh at the real rate.",
		   stream->clock.rate_hz, stream->monitor_rate_hz);
	return replace_monitor(stream, error);
}

static void process(struct stream *stream, const struct block *block)
{
	uint64_t first = stream->next_frame + block->lost;
	const struct stream_frames frames = {
		.source = stream->source,
		.block = block,
		.first = first,
		.time = sample_clock_time(&stream->clock, first),
		.rate_hz = stream->clock.rate_hz,
	};

	stream->handlers->frames(&frames, stream->userdata);
	if (block->lost > 0)
		vitals_monitor_skip(stream->monitor, block->lost);
	vitals_monitor_push(stream->monitor, block->frames, block->n_frames);
	stream->next_frame = first + block->n_frames;
}

int stream_drain(struct stream *stream, struct vitals_error *error)
{
	struct block block;

	for (unsigned i = 0; i < MAX_BLOCKS_AT_ONCE; i++) {
		int r = stream->config->source.type->read(stream->source, &block, error);

		if (r != SOURCE_BLOCK)
			return r;
		r = follow_clock(stream, &block, error);
		if (r < 0)
			return r;
		process(stream, &block);
	}
	return SOURCE_BLOCK;
}

double stream_rate(const struct stream *stream)
{
	return stream->clock.rate_hz;
}

struct vitals_reading stream_reading(const struct stream *stream, enum vitals_quantity quantity)
{
	struct vitals_reading reading = vitals_monitor_read(stream->monitor, quantity);

	if (reading.status == VITALS_STATUS_OK && !sample_clock_is_checked(&stream->clock))
		return (struct vitals_reading){ NAN, VITALS_STATUS_SETTLING };
	return reading;
}
