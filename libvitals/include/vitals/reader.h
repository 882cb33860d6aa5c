/* SPDX-License-Identifier: MIT */
#ifndef VITALS_READER_H
#define VITALS_READER_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <vitals/error.h>
#include <vitals/role.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reads a recording as frames at a steady rate, in constant memory: delimited text (plain or
 * gzipped) or WFDB. It is part of libvitals-record. Make one, set its options, open, then read.
 */
struct vitals_reader;

/* Returns 0 or -ENOMEM. */
int vitals_reader_new(struct vitals_reader **ret);

/* Closes the file. Accepts NULL. */
void vitals_reader_free(struct vitals_reader *reader);

/* Overrides the file's own rate and any time column. Returns 0 or -EINVAL. */
int vitals_reader_set_rate(struct vitals_reader *reader, double rate_hz,
			   struct vitals_error *error);

/*
 * Picks the signals, as "ROLE=COLUMN,...": a role or "time", and a name or a number from 1. Without
 * a map, the names in the file decide. `map` is copied. Returns 0, -EINVAL or -ENOMEM.
 */
int vitals_reader_set_map(struct vitals_reader *reader, const char *map,
			  struct vitals_error *error);

/*
 * `path` is a file, a WFDB record (its .hea, its .dat or its bare name), or "-" for standard input.
 * A reader opens one recording. Returns 0 or a negative errno value.
 */
int vitals_reader_open(struct vitals_reader *reader, const char *path, struct vitals_error *error);

/* The frame rate of an open recording. */
double vitals_reader_rate(const struct vitals_reader *reader);

/* Points *roles at the layout of a frame, which the reader owns, and returns its length. */
size_t vitals_reader_roles(const struct vitals_reader *reader, const enum vitals_role **roles);

/* What the file calls signal `index` of a frame, or "column 2"; NULL past the last. */
const char *vitals_reader_signal_name(const struct vitals_reader *reader, size_t index);

/*
 * What a person should be told about the reading so far, such as how many lines were skipped: one
 * sentence for each `index` from 0, and NULL past the last. Valid until the next read.
 */
const char *vitals_reader_note(const struct vitals_reader *reader, size_t index);

/*
 * Reads at most `max_frames` frames, and sets *lost to the number that the recording lacks just
 * before them. Returns the number read, 0 at the end, or a negative errno value. A short
 * count is not the end. A damaged file gives every frame before the damage, and then the error.
 */
ssize_t vitals_reader_read(struct vitals_reader *reader, float *frames, size_t max_frames,
			   uint64_t *lost, struct vitals_error *error);

#ifdef __cplusplus
}
#endif

#endif
