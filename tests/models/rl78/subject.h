/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <vitals/sim.h>

#include "ecg-record.h"
#include "tests/models/common/command.h"

#define SUBJECT_FULL_SCALE 0x7fffff

enum subject_signal {
	SUBJECT_ECG,
	SUBJECT_IR,
	SUBJECT_RED,
	SUBJECT_AMBIENT,
};

struct conversion {
	enum subject_signal signal;
	double offset_s; /* from the start of the cycle */
	unsigned gain;
	unsigned led_code;
};

/*
 * What the board's converter sees: the simulated person, a counting pattern, or a recorded ECG with
 * pulses that follow its beats. Its time passes only while the board samples.
 */
struct subject {
	enum {
		SUBJECT_SIMULATED,
		SUBJECT_COUNTING,
		SUBJECT_RECORDED
	} source;
	struct vitals_sim *sim;
	double sim_ahead_s; /* of the start of the cycle */
	struct ecg_record *record;
	/* The parameters that shape a recording's pulses. */
	struct heartbeat shape;
	double perfusion;
	double spo2;
	bool lead_is_off;
	/* Since the source was chosen: */
	uint64_t n_cycles;
	double time_s;
	FILE *log;
};

int subject_init(struct subject *subject);
void subject_done(struct subject *subject);

/* Gives signed counts. The conversions of a cycle come in the order of their times. */
int32_t subject_convert(struct subject *subject, const struct conversion *conversion);
void subject_end_cycle(struct subject *subject, double period_s);

int subject_command(struct subject *subject, struct request *request);
