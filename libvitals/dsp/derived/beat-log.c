// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/derived/beat-log.h"

void beat_log_add(struct beat_log *log, const struct beat *beat)
{
	log->beats[log->n_added++ % BEAT_LOG_LENGTH] = (struct logged_beat){
		.time_s = beat->time_s,
		.interval_s = beat->is_odd || log->newest_is_odd ? NAN : beat->interval_s,
		.amplitude = beat->is_odd ? NAN : beat->amplitude,
	};
	log->newest_is_odd = beat->is_odd;
}

size_t beat_log_count_since(const struct beat_log *log, double time_s)
{
	size_t low = 0, high = MIN(log->n_added, BEAT_LOG_LENGTH);

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (beat_log_at(log, middle)->time_s >= time_s)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}
