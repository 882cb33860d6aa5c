/* SPDX-License-Identifier: MIT */
#ifndef VITALS_READING_H
#define VITALS_READING_H

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases add to the end of both enums. Treat an unknown status as "no value". */

enum vitals_quantity {
	VITALS_HEART_RATE,	 /* a minute, from the ECG */
	VITALS_PULSE_RATE,	 /* a minute, from the PPG */
	VITALS_SPO2,		 /* percent */
	VITALS_RATIO,		 /* the ratio of ratios behind SpO2, before calibration */
	VITALS_PERFUSION_INDEX,	 /* infrared peak-to-peak over DC, in percent */
	VITALS_RESPIRATION_RATE, /* a minute, from the PPG or else the ECG */
	VITALS_RMSSD, /* ms: the RMS change between normal beat intervals, over a minute */
	VITALS_SDNN,  /* ms: their standard deviation */
	VITALS_PLETH_VARIABILITY, /* percent by which breathing shrinks the pulse */
	VITALS_ARRIVAL_TIME,	  /* ms from the R peak to the steepest rise of its pulse */
};

enum vitals_status {
	VITALS_STATUS_OK,
	VITALS_STATUS_NO_CHANNEL,    /* the signals that this quantity needs are absent */
	VITALS_STATUS_IDLE,	     /* nobody is measuring */
	VITALS_STATUS_SETTLING,	     /* too little signal yet */
	VITALS_STATUS_NO_CONTACT,    /* too little light comes back */
	VITALS_STATUS_NO_PULSE,	     /* a quiet signal without beats */
	VITALS_STATUS_LOW_PERFUSION, /* a pulse too faint to measure this from */
	VITALS_STATUS_NOISY,	     /* motion or interference */
	VITALS_STATUS_SATURATED,     /* the converter is at its limit */
	VITALS_STATUS_LEAD_OFF,	     /* an ECG electrode is loose */
	VITALS_STATUS_STALE,	     /* samples have stopped, or no longer change */
	VITALS_STATUS_NO_SENSOR,     /* the device is missing or cannot be opened */
	VITALS_STATUS_IMPLAUSIBLE,   /* a clean signal gave a result outside the measuring range */
	VITALS_STATUS_IRREGULAR,     /* the signal is good, but has no steady rhythm to measure */
};

struct vitals_reading {
	double value; /* NaN unless the status is VITALS_STATUS_OK */
	enum vitals_status status;
};

/* Each returns a static string, or NULL past the last quantity or status. */

/* As in JSON and CSV: "pulse_rate". */
const char *vitals_quantity_name(enum vitals_quantity quantity);
/* For a person: "Pulse rate". */
const char *vitals_quantity_label(enum vitals_quantity quantity);
/* "/min", "%", "ms", or "" for a plain number. */
const char *vitals_quantity_unit(enum vitals_quantity quantity);
/* As in JSON and on the bus: "no-contact". */
const char *vitals_status_name(enum vitals_status status);
/* For a person: a short sentence to show in place of the number. */
const char *vitals_status_sentence(enum vitals_status status);

/* How many decimals of this quantity are worth printing. */
int vitals_quantity_decimals(enum vitals_quantity quantity);

#ifdef __cplusplus
}
#endif

#endif
