/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Ticks that can be looked back on: over 0.35 s at the highest tick rate. */
#define ECG_TRACE_LENGTH 64
#define ECG_TRACE_ROOM 160

/*
 * The ECG without hum, at about 120 ticks a second, and the energy of its QRS band. Only this runs
 * for every sample; all else waits for a peak of the energy.
 */
struct ecg_trace {
	unsigned frames_per_tick;
	double tick_s;
	int hold_ticks;
	float energy_scale;
	struct ecg_taps {
		float hum[3];  /* of a symmetric filter of five, from the outside in */
		float band[2]; /* the poles of the high-pass filter */
		float smoothing;
	} taps;

	double start_s; /* the time that tick 0 stands for, with the filters' delay taken off */
	float sum;
	unsigned n_summed;
	struct ecg_filters {
		float origin; /* taken off every sum, so that an offset costs no precision */
		float hum[4], value, slope, band[2];
		float rough_energy, energy;
		float peak, trough; /* of the energy, since the last peak was taken */
	} filters;
	int64_t n_ticks;
	int64_t peak_due;   /* the tick at which the peak will have stood for `hold_ticks` */
	int64_t alarm;	    /* the tick at which the caller wants to be back */
	int64_t first_tick; /* of `values` */
	float values[ECG_TRACE_ROOM];
};

/* The RMS in the QRS band, as logarithms. */
struct ecg_peak {
	float size;
	float trough; /* the least since the peak before */
};

void ecg_trace_init(struct ecg_trace *trace, double rate_hz);
void ecg_trace_restart(struct ecg_trace *trace, float first, double time_s);

/* Takes samples until a peak or the alarm is due. Returns how many it took. */
size_t ecg_trace_push(struct ecg_trace *trace, const float *samples, size_t stride, size_t n);

static inline bool ecg_trace_has_peak(const struct ecg_trace *trace)
{
	return trace->n_ticks >= trace->peak_due;
}

struct ecg_peak ecg_trace_take_peak(struct ecg_trace *trace);

/* The last ECG_TRACE_LENGTH values, the oldest first. */
static inline const float *ecg_trace_values(const struct ecg_trace *trace)
{
	return &trace->values[trace->n_ticks - trace->first_tick - (ECG_TRACE_LENGTH - 1)];
}

/* The time of the newest value. */
static inline double ecg_trace_now_s(const struct ecg_trace *trace)
{
	return trace->start_s + trace->n_ticks * trace->tick_s;
}
