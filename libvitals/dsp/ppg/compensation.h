/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/settings.h"

/*
 * Both corrections measure the light in one band: a moving mean over the first time, less a centred
 * moving mean over the second. Noise floors are mean deviations in that band.
 */
#define COMPENSATION_SMOOTHING_S 0.08
#define COMPENSATION_BASELINE_S 0.64

/* Noise adds to a signal in quadrature. */
static inline float without_noise(float measured, float noise)
{
	return measured > noise ? sqrtf(measured * measured - noise * noise) : 0;
}

/*
 * A pressed finger flattens diastole and reads low. `index` is the depth of the systolic valley of
 * the light over the height of its diastolic peak. Returns the points of SpO2 to add.
 */
static inline double pressure_correction(const struct vitals_settings *settings, float index)
{
	return settings->spo2.pressure_gain * fmax(0, index - settings->spo2.pressure_onset);
}
