/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdio.h>
#include <vitals/sim.h>

/* Sets a parameter by its name. Returns which it was, or a negative errno value. */
int person_set(struct vitals_sim *sim, const char *name, double value, struct vitals_error *error);

/* Replaces *log, which may be NULL, by a new CSV file that is written line by line. */
int person_start_log(FILE **log, const char *path, const char *header, struct vitals_error *error);
