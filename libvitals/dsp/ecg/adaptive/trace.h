/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "libvitals/dsp/filter/biquad.h"

/* In ticks: over 0.35 s at the highest tick rate. */
#define ECG_TRACE_LENGTH 64

/*
 * The ECG without hum, at about 120 ticks a second, and the energy of its QRS band. Only this runs
 * for every sample; all else waits for a peak of the energy.
 */
struct ecg_trace {
	unsigned frames_per_tick;
	double tick_s;
	float hum_taps[3]; /* of a symmetric filter of five, from the outside in */
	struct biquad band;
	double smoothing;
	unsigned hold_ticks;

	double start_s; /* the time that tick 0 stands for, with the filters' delay taken off */
	float origin;	/* taken off every sample, so that an offset costs no precision */
	float sum;
	unsigned n_summed;
	float recent[4];
	struct biquad_state band_state;
	double rough_energy, energy;
	double peak, trough; /* of the energy, since the last peak was taken */
	uint64_t n_ticks;
	uint64_t peak_due; /* the count of ticks at which `peak` has stood for `hold_ticks` */
	uint64_t alarm;	   /* the count at which the caller wants to be back */
	/* Written twice over, so that the newest ticks always lie in one piece. */
	float values[2 * ECG_TRACE_LENGTH];
};

void ecg_trace_init(struct ecg_trace *trace, double rate_hz);
void ecg_trace_restart(struct ecg_trace *trace, float first, double time_s);

/* Stops after the tick at which a peak or the alarm is due, sets `*due`, and says how far it got.
 */
size_t ecg_trace_push(struct ecg_trace *trace, const float *samples, size_t stride, size_t n,
		      bool *due);

/* The newest value; the older ones lie before it. */
static inline const float *ecg_trace_newest(const struct ecg_trace *trace)
{
	return &trace->values[trace->n_ticks % ECG_TRACE_LENGTH + ECG_TRACE_LENGTH];
}

static inline double ecg_trace_now_s(const struct ecg_trace *trace)
{
	return trace->start_s + (int64_t)trace->n_ticks * trace->tick_s;
}
