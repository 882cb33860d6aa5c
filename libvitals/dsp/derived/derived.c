// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "libvitals/dsp/derived/derived.h"
#include "libvitals/dsp/derived/measures.h"

static const double BREATHS_TOLERANCE = 3;

static int stream_init(struct beat_stream *stream, const struct vitals_settings *settings,
		       struct vitals_error *error)
{
	int r = adaptive_respiration_method.create(&stream->adaptive, settings, error);

	if (r < 0 || settings->respiration.method != RESPIRATION_ZERO_CROSSING)
		return r;
	return zero_crossing_method.create(&stream->zero_crossing, settings, error);
}

int derived_init(struct derived *derived, bool has_ecg, bool has_ppg,
		 const struct vitals_settings *settings, struct vitals_error *error)
{
	int r = has_ecg ? stream_init(&derived->ecg, settings, error) : 0;

	derived->is_checked = settings->quality.method != QUALITY_NONE;
	return r >= 0 && has_ppg ? stream_init(&derived->ppg, settings, error) : r;
}

void derived_done(struct derived *derived)
{
	free(derived->ecg.adaptive);
	free(derived->ecg.zero_crossing);
	free(derived->ppg.adaptive);
	free(derived->ppg.zero_crossing);
}

void derived_take(struct derived *derived, const struct beat *beat)
{
	struct beat_stream *stream =
		beat->source == VITALS_ROLE_ECG ? &derived->ecg : &derived->ppg;

	beat_log_add(&stream->log, beat);
	adaptive_respiration_method.take(stream->adaptive, beat);
	if (stream->zero_crossing)
		zero_crossing_method.take(stream->zero_crossing, beat);
}

static bool is_ok(struct vitals_reading reading)
{
	return reading.status == VITALS_STATUS_OK;
}

/* The second, if only it has a value or the first has no signal. */
static struct vitals_reading first_or_else(struct vitals_reading first,
					   struct vitals_reading second)
{
	return first.status == VITALS_STATUS_NO_CHANNEL || (!is_ok(first) && is_ok(second)) ?
		       second :
		       first;
}

/* Breathing is slow, so it outlasts a few seconds of noise; it outlasts no other loss of beats. */
static struct vitals_reading breathing(const struct derived *derived,
				       const struct beat_stream *stream, double now_s,
				       struct vitals_reading beat_rate)
{
	if (!stream->adaptive)
		return beat_rate;

	struct vitals_reading rate = adaptive_respiration_method.read(stream->adaptive, now_s);

	if (stream->zero_crossing) {
		struct vitals_reading claimed =
			zero_crossing_method.read(stream->zero_crossing, now_s);

		rate = derived->is_checked ? if_confirmed(claimed, rate, BREATHS_TOLERANCE) :
					     claimed;
	}

	return is_ok(beat_rate) || (is_ok(rate) && beat_rate.status == VITALS_STATUS_NOISY) ?
		       rate :
		       beat_rate;
}

void derived_read(struct derived *derived, double now_s,
		  struct vitals_reading readings[static N_QUANTITIES])
{
	struct vitals_reading heart = readings[VITALS_HEART_RATE],
			      pulse = readings[VITALS_PULSE_RATE];
	struct vitals_reading either = first_or_else(heart, pulse);

	readings[VITALS_RESPIRATION_RATE] =
		first_or_else(breathing(derived, &derived->ppg, now_s, pulse),
			      breathing(derived, &derived->ecg, now_s, heart));

	readings[VITALS_RMSSD] = readings[VITALS_SDNN] = either;
	if (is_ok(either))
		interval_variability(is_ok(heart) ? &derived->ecg.log : &derived->ppg.log, now_s,
				     &readings[VITALS_RMSSD], &readings[VITALS_SDNN]);

	readings[VITALS_PLETH_VARIABILITY] =
		is_ok(pulse) ? pleth_variability(&derived->ppg.log, now_s) : pulse;

	if (!is_ok(heart))
		readings[VITALS_ARRIVAL_TIME] =
			pulse.status == VITALS_STATUS_NO_CHANNEL ? pulse : heart;
	else
		readings[VITALS_ARRIVAL_TIME] =
			is_ok(pulse) ? arrival_time(&derived->ecg.log, &derived->ppg.log, now_s) :
				       pulse;
}
