// SPDX-License-Identifier: MIT
#include <math.h>

#include "libvitals/dsp/integer/host/feed.h"

/* In output counts. A signal's extent is set to a target, and may shrink or grow from there. */
static const double LARGEST_OUTPUT = 1 << 22;
static const double LEVEL_TARGET = 1 << 20, SMALLEST_LEVEL = 1 << 18;
static const double SWING_TARGET = 1 << 16, SMALLEST_SWING = 1 << 10;
/* While ranging, the scale follows closely, so that it need not change once beats are found. */
static const double RANGING_S = 1.5;
static const double RANGING_GROWTH = 4;
/* Long enough to hold a beat of the slowest heart. */
static const double REVIEW_S = 4;

void feed_init(struct feed *feed, double input_hz, double output_hz, size_t n_channels,
	       bool keeps_zero)
{
	*feed = (struct feed){
		.n_channels = n_channels,
		.keeps_zero = keeps_zero,
		.input_hz = input_hz,
		.output_hz = output_hz,
	};
}

static uint64_t outputs_from_now(const struct feed *feed, double seconds)
{
	return feed->n_outputs + (uint64_t)(seconds * feed->output_hz);
}

void feed_restart(struct feed *feed, const float *first, double time_s)
{
	for (size_t i = 0; i < feed->n_channels; i++)
		feed->channels[i] = (struct feed_channel){
			.newest = first[i],
			.lowest = first[i],
			.highest = first[i],
		};
	feed->start_s = time_s - 1 / feed->input_hz;
	feed->missing = feed->input_hz / feed->output_hz;
	feed->n_outputs = 0;
	feed->ranging_until = outputs_from_now(feed, RANGING_S);
	feed->review_at = outputs_from_now(feed, REVIEW_S);
}

void feed_push(struct feed *feed, const float *values)
{
	for (size_t i = 0; i < feed->n_channels; i++) {
		feed->channels[i].previous = feed->channels[i].newest;
		feed->channels[i].newest = values[i];
	}
	feed->used = 0;
}

/* An output is the mean, over its period, of straight lines between inputs. True if complete. */
static bool integrate(struct feed *feed)
{
	double width = fmin(1 - feed->used, feed->missing);
	double middle = feed->used + width / 2;

	for (size_t i = 0; i < feed->n_channels; i++) {
		struct feed_channel *channel = &feed->channels[i];

		channel->area += width * (channel->previous +
					  middle * (channel->newest - channel->previous));
	}
	feed->used += width;
	feed->missing -= width;
	return feed->missing <= 0;
}

static double extent(const struct feed *feed, const struct feed_channel *channel)
{
	return feed->keeps_zero ? fmax(fabs(channel->lowest), fabs(channel->highest)) :
				  channel->highest - channel->lowest;
}

static bool needs_new_scale(const struct feed *feed, const struct feed_channel *channel,
			    double value)
{
	double counts = extent(feed, channel) * channel->gain;

	if (fabs(value - channel->origin) * channel->gain > LARGEST_OUTPUT)
		return true;
	if (extent(feed, channel) == 0)
		return false;
	if (channel->gain == 0)
		return true;
	if (feed->n_outputs == feed->review_at)
		return counts < (feed->keeps_zero ? SMALLEST_LEVEL : SMALLEST_SWING);
	return !feed->keeps_zero && feed->n_outputs < feed->ranging_until &&
	       counts > RANGING_GROWTH * SWING_TARGET;
}

/* Returns whether the scale had to change. */
static bool quantise(struct feed *feed, struct feed_channel *channel, double value, int32_t *sample)
{
	channel->lowest = fmin(channel->lowest, value);
	channel->highest = fmax(channel->highest, value);

	bool is_new = needs_new_scale(feed, channel, value);

	if (is_new) {
		channel->origin = feed->keeps_zero ? 0 : value;
		channel->gain =
			(feed->keeps_zero ? LEVEL_TARGET : SWING_TARGET) / extent(feed, channel);
	}
	if (feed->n_outputs == feed->review_at)
		channel->lowest = channel->highest = value;
	*sample = lrint((value - channel->origin) * channel->gain);
	return is_new;
}

enum feed_result feed_pull(struct feed *feed, int32_t *samples)
{
	bool is_new = false;

	if (!integrate(feed))
		return FEED_EMPTY;

	feed->missing = feed->input_hz / feed->output_hz;
	feed->n_outputs++;
	for (size_t i = 0; i < feed->n_channels; i++) {
		/* As a float, so that rounding in the area cannot make a flat line move. */
		float value = feed->channels[i].area / feed->missing;

		feed->channels[i].area = 0;
		is_new |= quantise(feed, &feed->channels[i], value, &samples[i]);
	}
	if (feed->n_outputs == feed->review_at)
		feed->review_at = outputs_from_now(feed, REVIEW_S);
	return is_new ? FEED_NEW_SCALE : FEED_SAMPLE;
}

double feed_time_s(const struct feed *feed, double age)
{
	return feed->start_s + (feed->n_outputs - 0.5 - age) / feed->output_hz;
}
