/* SPDX-License-Identifier: MIT */
#pragma once

/* One beat of the simulated heart, and the waves that it leaves. */
struct heartbeat {
	double r_peak_s;
	double interval_s; /* to the next beat; 0 if there was no beat */
	double arrival_s;
	double stroke; /* against the mean */
	double t_wave_mv;
	double dicrotic_wave;
};

/* The P wave starts no earlier than this before the R peak. */
#define HEARTBEAT_LEAD_S 0.3

double heartbeat_ecg_mv(const struct heartbeat *beat, double time_s);

/* Blood volume, from 0 at the foot of the pulse to the stroke at its peak. */
double heartbeat_volume(const struct heartbeat *beat, double time_s);
