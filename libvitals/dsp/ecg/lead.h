/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/method.h"

/*
 * The ECG half of a monitor. It deals with all that needs no physiology (gaps, clipping, a loose
 * electrode) and hands unbroken stretches of the signal to the method.
 */
struct lead;

/* `settings` must outlive it. */
int lead_new(struct lead **ret, double rate_hz, const struct vitals_settings *settings,
	     struct beat_sink sink, struct vitals_error *error);
/* Accepts NULL. */
void lead_free(struct lead *lead);

/* Takes `n` samples that lie `stride` floats apart. */
void lead_push(struct lead *lead, const float *samples, size_t stride, size_t n);
void lead_skip(struct lead *lead, size_t n);

/* The heart rate. Called before the first sample, and then once a second. */
struct vitals_reading lead_read(struct lead *lead);
