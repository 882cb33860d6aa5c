// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/heart-rate.h"
#include "common/macro.h"

static const float SLOWEST_PER_MINUTE = 18;
static const float FASTEST_PER_MINUTE = 320;
static const unsigned LEAST_INTERVALS = 2;
static const float MOST_DOUBT = 0.3f;
static const float LEAST_FIT = 0.3f;
static const float DOUBT_FIT = 1;

void heart_log_add(struct heart_log *log, const struct verdict *verdict, float interval_s)
{
	log->open_doubt += verdict->doubt;
	if (!verdict->is_beat)
		return;
	log->entries[log->next] = (struct heart_entry){
		verdict->wave->time_s,
		interval_s,
		log->open_doubt,
		verdict->fit,
	};
	log->next = (log->next + 1) % HEART_LOG_LENGTH;
	log->n = MIN(log->n + 1, HEART_LOG_LENGTH);
	log->open_doubt = 0;
}

struct vitals_reading heart_log_rate(struct heart_log *log, double now_s)
{
	float total_s = 0, doubt = log->open_doubt, fit = 0;
	unsigned n = 0, n_beats = 0;

	for (unsigned age = 1; age <= log->n; age++) {
		const struct heart_entry *entry =
			&log->entries[(log->next + HEART_LOG_LENGTH - age) % HEART_LOG_LENGTH];
		bool inside = entry->time_s - entry->interval_s >= now_s - AVERAGING_S;

		if (entry->time_s < now_s - AVERAGING_S)
			break;
		n_beats++;
		doubt += entry->doubt;
		fit += entry->fit;
		if (inside || (n < LEAST_INTERVALS && entry->interval_s > 0)) {
			total_s += entry->interval_s;
			n++;
		}
	}
	log->is_trusted = false;
	if (doubt > MOST_DOUBT * n_beats || fit < LEAST_FIT * n_beats + DOUBT_FIT * doubt)
		return reading_withheld(VITALS_STATUS_NOISY);
	if (n < LEAST_INTERVALS)
		return reading_withheld(VITALS_STATUS_SETTLING);

	float per_minute = 60 * n / total_s;

	if (per_minute < SLOWEST_PER_MINUTE || per_minute > FASTEST_PER_MINUTE)
		return reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	log->is_trusted = true;
	return reading_ok(per_minute);
}
