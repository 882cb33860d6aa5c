/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vitals/monitor.h>

#include "clients/vitalsctl/table.h"

/* Room for every quantity that vitals_quantity_name() knows. */
#define OUTPUT_MAX_QUANTITIES 32

enum output_format {
	OUTPUT_TEXT,
	OUTPUT_JSONL,
	OUTPUT_CSV,
};

/* Prints readings and beats on standard output. Zero it, then set the first four members. */
struct output {
	enum output_format format;
	bool only_beats;
	bool live;	 /* flush every line */
	bool wall_clock; /* times are since the epoch, and text shows the time of day */
	bool has_header;
	struct table table;
};

/* Reads the value of --format, where NULL means text. Returns an exit code. */
int output_parse_format(const char *name, enum output_format *format);

/* How many quantities there are. */
size_t output_n_quantities(void);

/* NaN unless the reading may be shown. */
double output_value(struct vitals_reading reading);

/* Never NULL, though a newer daemon may send a status that this build lacks. */
const char *output_status_name(enum vitals_status status);

/*
 * `readings` is indexed by enum vitals_quantity. `sensor` may be NULL, on every call or on none.
 * Both return false once standard output has failed: stop then, and main() reports it.
 */
bool output_readings(struct output *output, const char *sensor, double time_s,
		     const struct vitals_reading *readings);
/* Text and CSV show either readings or beats; JSON lines can show both. */
bool output_beat(struct output *output, const char *sensor, const struct vitals_event *beat);

/* Returns false once standard output has failed. */
bool output_flush(void);

/* Flushes standard output and reports any failure. Returns the program's exit code. */
int output_finish(int code);
