/* SPDX-License-Identifier: MIT */
#pragma once

#include <vitals/error.h>

#include "libvitals/sim/heartbeat.h"

/* No more of a file is read: finding beats is slow under emulation, and no test lasts as long. */
#define ECG_RECORD_MAX_S 300

/* The ECG of a file, and the beats that libvitals finds in it. Times are from its first sample. */
struct ecg_record;

int ecg_record_load(struct ecg_record **ret, const char *path, struct vitals_error *error);
void ecg_record_free(struct ecg_record *record);

/* NaN where the file has no sample, and past its end. */
double ecg_record_mv(const struct ecg_record *record, double time_s);

/* As heartbeat_volume(), summed over the beats. `shape` gives all of a beat but its timing. */
double ecg_record_volume(const struct ecg_record *record, struct heartbeat shape, double time_s);
