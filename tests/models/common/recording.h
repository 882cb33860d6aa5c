/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <vitals/reader.h>

/* The red and infrared signals of a file, scaled down if they do not fit a chip's 18 bits. */
struct recording;

int recording_load(struct recording **ret, const char *path, struct vitals_error *error);
void recording_free(struct recording *recording);

/* Interpolates the signals at a time from the first sample. Returns false past the end. */
bool recording_at(const struct recording *recording, double time_s, double *ir, double *red);

/* Where a signal is in a reader's frames, or -1. */
int recording_find_role(const struct vitals_reader *reader, enum vitals_role role);
