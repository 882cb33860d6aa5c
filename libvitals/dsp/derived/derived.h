/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/derived/beat-log.h"
#include "libvitals/dsp/respiration/method.h"

/* The quantities that come from beats, whichever method found them. */
struct derived {
	bool is_checked; /* the default method vouches for a reference method */
	struct beat_stream {
		struct beat_log log;
		void *adaptive;	     /* respiration; NULL without this signal */
		void *zero_crossing; /* NULL unless it is chosen */
	} ecg, ppg;
};

/* `derived` must be zeroed. Call derived_done() even after a failure. */
int derived_init(struct derived *derived, bool has_ecg, bool has_ppg,
		 const struct vitals_settings *settings, struct vitals_error *error);
void derived_done(struct derived *derived);

void derived_take(struct derived *derived, const struct beat *beat);

/* Call it once a second, with the heart and pulse rates in place. */
void derived_read(struct derived *derived, double now_s,
		  struct vitals_reading readings[static N_QUANTITIES]);
