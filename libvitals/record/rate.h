/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/record/rows.h"
#include "libvitals/record/timebase.h"

/* Both look ahead in rows that are not yet committed. */

/* The sample rate that the lines above the samples state, or 0. */
double rate_from_title(struct rows *rows);

/* Sets the rate of the recording, and *cadence in seconds, and the unit of the rows' times. */
int rate_from_times(struct rows *rows, struct cadence *cadence, double *unit_s,
		    struct vitals_error *error);
