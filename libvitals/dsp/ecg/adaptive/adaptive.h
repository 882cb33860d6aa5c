/* SPDX-License-Identifier: MIT */
#pragma once

#include "common/macro.h"
#include "libvitals/dsp/beat.h"
#include "libvitals/dsp/ecg/adaptive/heart-rate.h"

/* The default ECG method. The functions are as in struct ecg_method, but it takes blocks. */
struct adaptive_ecg {
	double rate_hz;
	struct beat_sink sink;
	struct beat last; /* the last one reported */
	struct ecg_trace trace;

	uint64_t frame; /* the number of the next */
	double started_s;
	double gap_from_s, gap_to_s; /* the latest */
	float floor;
	bool is_tracking;
	bool knows_heart; /* the tracker holds templates, if only from before a break */
	float support;	  /* a running mean of the evidence for the beats */
	int credit;
	double trusted_s; /* when a rate was last shown, or the tracker started */
	struct wave_log waves;
	struct tracker tracker;
	struct heart_log beats;
};

void adaptive_ecg_init(struct adaptive_ecg *ecg, double rate_hz, struct beat_sink sink);
void adaptive_ecg_restart(struct adaptive_ecg *ecg, float first, uint64_t frame);
void adaptive_ecg_mark_gap(struct adaptive_ecg *ecg);
void adaptive_ecg_push(struct adaptive_ecg *ecg, const float *samples, size_t stride, size_t n);
struct vitals_reading adaptive_ecg_read(struct adaptive_ecg *ecg);

/* Whether a heart is beating that it has lately trusted. */
bool adaptive_ecg_has_rhythm(const struct adaptive_ecg *ecg);
