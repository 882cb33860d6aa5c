// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "libvitals/dsp/derived/derived.h"
#include "libvitals/dsp/derived/measures.h"

int derived_init(struct derived *derived, bool has_ecg, bool has_ppg,
		 const struct vitals_settings *settings, struct vitals_error *error)
{
	int r = 0;

	derived->respiration = settings->respiration.method == RESPIRATION_ZERO_CROSSING ?
				       &zero_crossing_method :
				       &adaptive_respiration_method;
	if (has_ecg)
		r = derived->respiration->create(&derived->ecg.respiration, settings, error);
	if (r >= 0 && has_ppg)
		r = derived->respiration->create(&derived->ppg.respiration, settings, error);
	return r;
}

void derived_done(struct derived *derived)
{
	free(derived->ecg.respiration);
	free(derived->ppg.respiration);
}

void derived_take(struct derived *derived, const struct beat *beat)
{
	struct beat_stream *stream =
		beat->source == VITALS_ROLE_ECG ? &derived->ecg : &derived->ppg;

	beat_log_add(&stream->log, beat);
	derived->respiration->take(stream->respiration, beat);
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
	if (!stream->respiration)
		return beat_rate;

	struct vitals_reading rate = derived->respiration->read(stream->respiration, now_s);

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
