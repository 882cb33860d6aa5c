/* SPDX-License-Identifier: MIT */
#ifndef VITALS_ROLE_H
#define VITALS_ROLE_H

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Samples travel as frames: one float for each signal, all taken at the same instant, in the order
 * of an array of roles. Frames follow each other at a steady rate. NaN marks a missing sample.
 */
enum vitals_role {
	VITALS_ROLE_ECG,     /* one lead, of either polarity and any scale */
	VITALS_ROLE_PPG,     /* one optical channel, of either polarity and any scale */
	VITALS_ROLE_RED,     /* raw counts, proportional to light */
	VITALS_ROLE_IR,	     /* raw counts, proportional to light */
	VITALS_ROLE_AMBIENT, /* raw counts with the LEDs off; subtracted from the optical signals */
};

/* No frame is wider than this, in any release. */
#define VITALS_MAX_SIGNALS 16

/* The frame rates that the libraries accept. */
#define VITALS_MIN_RATE_HZ 20
#define VITALS_MAX_RATE_HZ 4000

/* "ecg", "ppg", "red", "ir" or "ambient"; NULL past the last role. */
const char *vitals_role_name(enum vitals_role role);

#ifdef __cplusplus
}
#endif

#endif
