// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "clients/vitalsctl/command.h"
#include "clients/vitalsctl/line.h"
#include "clients/vitalsctl/output.h"

#define TIME_DECIMALS 3
/* Of a value with its unit, or a status: "low-perfusion" and a margin. */
#define TEXT_VALUE_WIDTH 15

static const char *const FORMATS[] = {
	[OUTPUT_TEXT] = "text",
	[OUTPUT_JSONL] = "jsonl",
	[OUTPUT_CSV] = "csv",
};

/* stdio remembers that a write failed, but not why. */
static int write_errno;

int output_parse_format(const char *name, enum output_format *format)
{
	for (size_t i = 0; i < ARRAY_SIZE(FORMATS); i++) {
		if (strcmp(name ? name : "text", FORMATS[i]) == 0) {
			*format = i;
			return EXIT_SUCCESS;
		}
	}
	return exit_with(EXIT_USAGE, "--format is text, jsonl or csv, not '%s'.", name);
}

size_t output_n_quantities(void)
{
	static size_t count;

	while (count < OUTPUT_MAX_QUANTITIES && vitals_quantity_name(count))
		count++;
	return count;
}

static bool has_value(struct vitals_reading reading)
{
	return reading.status == VITALS_STATUS_OK && isfinite(reading.value);
}

static const char *status_name(struct vitals_reading reading)
{
	const char *name = vitals_status_name(reading.status);

	return name ? name : "unknown";
}

static bool emit(const struct output *output, struct line *line)
{
	line_add(line, "\n");
	fwrite_unlocked(line->text, 1, line->length, stdout);
	line->length = 0;
	if (output->live)
		fflush(stdout);
	if (ferror_unlocked(stdout) && !write_errno)
		write_errno = errno;
	return !write_errno;
}

static void add_clock(struct line *line, double time_s, bool wall_clock)
{
	long long seconds = llround(time_s);
	char text[32] = "";
	struct tm local;

	if (!wall_clock)
		snprintf(text, sizeof(text), "%lld:%02lld:%02lld", seconds / 3600,
			 seconds / 60 % 60, seconds % 60);
	else if (localtime_r(&(time_t){ seconds }, &local))
		strftime(text, sizeof(text), "%T", &local);
	line_add(line, text);
}

static void add_text(struct line *line, const char *sensor, const struct vitals_reading *readings)
{
	size_t column = line->length + 2;

	if (sensor) {
		line_pad(line, column);
		line_add(line, sensor);
		column = line->length + 2;
	}
	for (size_t i = 0; i < output_n_quantities(); i++) {
		/* The ratio matters only to someone who calibrates. */
		if (readings[i].status == VITALS_STATUS_NO_CHANNEL || i == VITALS_RATIO)
			continue;
		line_pad(line, column);
		line_add(line, vitals_quantity_label(i));
		line_add(line, " ");
		column = line->length + TEXT_VALUE_WIDTH;
		if (has_value(readings[i])) {
			line_add_fixed(line, readings[i].value, vitals_quantity_decimals(i));
			line_add(line, *vitals_quantity_unit(i) ? " " : "");
			line_add(line, vitals_quantity_unit(i));
		} else {
			line_add(line, status_name(readings[i]));
		}
	}
}

static void add_json_key(struct line *line, const char *before, const char *key)
{
	line_add(line, before);
	line_add(line, "\"");
	line_add(line, key);
	line_add(line, "\":");
}

static void add_json_number(struct line *line, const char *key, double value, int decimals)
{
	add_json_key(line, ",", key);
	if (isfinite(value))
		line_add_number(line, value, decimals);
	else
		line_add(line, "null");
}

static void add_json_end(struct line *line, const char *sensor)
{
	if (sensor) {
		add_json_key(line, ",", "sensor");
		line_add_json_string(line, sensor);
	}
	line_add(line, "}");
}

static void add_json(struct line *line, double time_s, const struct vitals_reading *readings)
{
	const char *separator = "{";

	line_add(line, "{\"event\":\"vitals\"");
	add_json_number(line, "t", time_s, TIME_DECIMALS);
	for (size_t i = 0; i < output_n_quantities(); i++)
		add_json_number(line, vitals_quantity_name(i),
				has_value(readings[i]) ? readings[i].value : NAN,
				vitals_quantity_decimals(i));
	add_json_key(line, ",", "status");
	for (size_t i = 0; i < output_n_quantities(); i++) {
		/* The ratio has no status of its own in this format: SpO2's stands for both. */
		if (i == VITALS_RATIO)
			continue;
		add_json_key(line, separator, vitals_quantity_name(i));
		line_add(line, "\"");
		line_add(line, status_name(readings[i]));
		line_add(line, "\"");
		separator = ",";
	}
	line_add(line, "}");
}

/* Each status stands beside its value, so that a new quantity only appends columns. */
static void add_csv_header(struct line *line, const char *sensor)
{
	line_add(line, sensor ? "sensor,t" : "t");
	for (size_t i = 0; i < output_n_quantities(); i++) {
		line_add(line, ",");
		line_add(line, vitals_quantity_name(i));
		line_add(line, ",");
		line_add(line, vitals_quantity_name(i));
		line_add(line, "_status");
	}
	line_add(line, "\n");
}

static void add_csv(struct line *line, const char *sensor, double time_s,
		    const struct vitals_reading *readings)
{
	if (sensor) {
		line_add_csv_cell(line, sensor);
		line_add(line, ",");
	}
	line_add_number(line, time_s, TIME_DECIMALS);
	for (size_t i = 0; i < output_n_quantities(); i++) {
		line_add(line, ",");
		if (has_value(readings[i]))
			line_add_number(line, readings[i].value, vitals_quantity_decimals(i));
		line_add(line, ",");
		line_add(line, status_name(readings[i]));
	}
}

bool output_readings(struct output *output, const char *sensor, double time_s,
		     const struct vitals_reading *readings)
{
	struct line line;

	line.length = 0;
	switch (output->format) {
	case OUTPUT_TEXT:
		add_clock(&line, time_s, output->wall_clock);
		add_text(&line, sensor, readings);
		break;
	case OUTPUT_JSONL:
		add_json(&line, time_s, readings);
		add_json_end(&line, sensor);
		break;
	case OUTPUT_CSV:
		if (!output->has_header)
			add_csv_header(&line, sensor);
		output->has_header = true;
		add_csv(&line, sensor, time_s, readings);
		break;
	}
	return emit(output, &line);
}

bool output_beat(struct output *output, const char *sensor, const struct vitals_event *beat)
{
	struct line line;

	if (output->format != OUTPUT_JSONL)
		return !write_errno;
	line.length = 0;
	line_add(&line, "{\"event\":\"beat\",\"source\":\"");
	line_add(&line, vitals_role_name(beat->source));
	line_add(&line, "\"");
	add_json_number(&line, "t", beat->time_s, TIME_DECIMALS);
	add_json_number(&line, "reported_at", beat->reported_at_s, TIME_DECIMALS);
	add_json_end(&line, sensor);
	return emit(output, &line);
}

bool output_flush(void)
{
	if (fflush(stdout) != 0 && !write_errno)
		write_errno = errno;
	return !write_errno && !ferror(stdout);
}

int output_finish(int code)
{
	if (output_flush())
		return code;
	/* Whoever closed the pipe, as head(1) does, has what they wanted. */
	if (write_errno != EPIPE)
		complain("cannot write the output: %s.", strerror(write_errno ? write_errno : EIO));
	return code == EXIT_SUCCESS ? EXIT_FAILURE : code;
}
