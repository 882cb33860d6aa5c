/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdio.h>
#include <vitals/sim.h>

#include "command.h"
#include "optics.h"

/* Optics that show the simulated person, a counting pattern or a recording. */
struct finger {
	struct optics optics;
	enum {
		FINGER_SIMULATED,
		FINGER_COUNTING,
		FINGER_RECORDED
	} source;
	struct vitals_sim *sim;
	double sim_rate_hz;
	struct recording *recording;
	/* Since the source was chosen: */
	uint64_t n_samples;
	double time_s;
	FILE *log;
};

int finger_init(struct finger *finger);
void finger_done(struct finger *finger);
int finger_command(struct finger *finger, struct request *request);
