/* SPDX-License-Identifier: MIT */
#pragma once

#include "daemon/sources/source.h"

/* What the daemon knows of one kind of IIO device. Channels go by their libiio ids. */
struct front_end {
	const char *name; /* the device's "name" attribute */
	struct {
		const char *channel;
		enum vitals_role role;
	} signals[VITALS_MAX_SIGNALS]; /* up to the first without a channel */
	const char *counter;	       /* a 32-bit sample number that jumps over lost samples */
	const char *red_led;	       /* output channels, scaled to mA */
	const char *ir_led;
	const char *gain; /* the input channel that has "hardwaregain" */
	const struct source_default *defaults;
};

/* The simulated sensor is an OB1203 too. */
extern const struct source_default OB1203_DEFAULTS[];

/* NULL if `name` is NULL or unknown. */
const struct front_end *front_end_find(const char *name);
