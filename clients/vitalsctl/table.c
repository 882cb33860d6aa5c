// SPDX-License-Identifier: MIT
#include <math.h>

#include "clients/vitalsctl/output.h"
#include "clients/vitalsctl/table.h"

#define SCREEN_WIDTH 80
/* With the headings, these fill a screen of 24 lines. */
#define ROWS_PER_HEADING 20
#define CLOCK_WIDTH 8
#define BEAT_CLOCK_WIDTH 12
#define SOURCE_WIDTH 8
#define INTERVAL_WIDTH 14

struct column {
	const char *heading;
	size_t width; /* with the space before it */
};

/* The ratio has none: it matters only to someone who calibrates. */
static const struct column COLUMNS[] = {
	[VITALS_HEART_RATE] = { "Heart", 6 },
	[VITALS_PULSE_RATE] = { "Pulse", 6 },
	[VITALS_SPO2] = { "SpO2", 6 },
	[VITALS_PERFUSION_INDEX] = { "PI", 7 },
	[VITALS_RESPIRATION_RATE] = { "Resp", 6 },
	[VITALS_RMSSD] = { "RMSSD", 6 },
	[VITALS_SDNN] = { "SDNN", 6 },
	[VITALS_PLETH_VARIABILITY] = { "PV", 6 },
	[VITALS_ARRIVAL_TIME] = { "PAT", 5 },
};

static bool has_column(const struct table *table, size_t quantity)
{
	return table->quantities & 1u << quantity;
}

/* A cell that is too wide still has a space before it. */
static void add_cell(struct line *line, const char *text, size_t length, size_t width)
{
	line_pad(line, line->length + (width > length ? width - length : 1));
	line_add_bytes(line, text, length);
}

static void add_word(struct line *line, const char *text, size_t width)
{
	add_cell(line, text, strlen(text), width);
}

static void add_value(struct line *line, double value, int decimals, size_t width)
{
	struct line number;

	number.length = 0;
	if (isfinite(value))
		line_add_fixed(&number, value, decimals);
	else
		line_add(&number, "-");
	add_cell(line, number.text, number.length, width);
}

static void begin_row(const struct table *table, struct line *line, const char *clock,
		      size_t clock_width, const char *sensor)
{
	size_t start = line->length;

	line_add(line, clock);
	line_pad(line, start + clock_width);
	if (!table->sensor_width)
		return;
	start = line->length;
	line_add(line, "  ");
	line_add(line, sensor ?: "");
	line_pad(line, start + table->sensor_width);
}

/* Counts a row, and returns whether headings come before it. */
static bool take_row(struct table *table, struct line *line, const char *sensor,
		     uint32_t quantities)
{
	size_t sensor_width = sensor ? strlen("  ") + MAX(strlen(sensor), strlen("Sensor")) : 0;
	bool is_due = table->rows_to_heading == 0 || quantities != table->quantities ||
		      sensor_width > table->sensor_width;

	if (is_due && table->has_rows)
		line_add(line, "\n");
	table->rows_to_heading = (is_due ? ROWS_PER_HEADING : table->rows_to_heading) - 1;
	table->sensor_width = MAX(table->sensor_width, sensor_width);
	table->quantities = quantities;
	table->has_rows = true;
	return is_due;
}

static void add_headings(const struct table *table, struct line *line)
{
	begin_row(table, line, "Time", CLOCK_WIDTH, "Sensor");
	for (size_t i = 0; i < ARRAY_SIZE(COLUMNS); i++)
		if (has_column(table, i))
			add_word(line, COLUMNS[i].heading, COLUMNS[i].width);
	line_add(line, "\n");
	begin_row(table, line, "", CLOCK_WIDTH, "");
	for (size_t i = 0; i < ARRAY_SIZE(COLUMNS); i++)
		if (has_column(table, i))
			add_word(line, vitals_quantity_unit(i), COLUMNS[i].width);
	line_add(line, "\n");
}

static bool is_new_reason(const struct table *table, const struct vitals_reading *readings,
			  size_t quantity)
{
	enum vitals_status status = readings[quantity].status;

	for (size_t i = 0; i < quantity; i++)
		if (has_column(table, i) && readings[i].status == status)
			return false;
	return has_column(table, quantity) && status != VITALS_STATUS_OK &&
	       status != VITALS_STATUS_NO_CHANNEL;
}

/* The statuses behind the dashes, in their order. One that does not fit goes on a line below. */
static void add_reasons(const struct table *table, struct line *line, size_t row_start,
			const struct vitals_reading *readings)
{
	size_t margin = line->length - row_start + strlen("  ");
	const char *separator = "  ";

	for (size_t i = 0; i < ARRAY_SIZE(COLUMNS); i++) {
		if (!is_new_reason(table, readings, i))
			continue;

		const char *name = output_status_name(readings[i].status);

		if (line->length - row_start + strlen(separator) + strlen(name) > SCREEN_WIDTH) {
			line_add(line, "\n");
			row_start = line->length;
			line_pad(line, row_start + MIN(margin, SCREEN_WIDTH - strlen(name)));
			separator = "";
		}
		line_add(line, separator);
		line_add(line, name);
		separator = " ";
	}
}

void table_add_readings(struct table *table, struct line *line, const char *clock,
			const char *sensor, const struct vitals_reading *readings)
{
	/* Several sensors share their columns. */
	uint32_t quantities = sensor ? table->quantities : 0;

	for (size_t i = 0; i < ARRAY_SIZE(COLUMNS); i++)
		if (COLUMNS[i].heading && readings[i].status != VITALS_STATUS_NO_CHANNEL)
			quantities |= 1u << i;
	if (take_row(table, line, sensor, quantities))
		add_headings(table, line);

	size_t row_start = line->length;

	begin_row(table, line, clock, CLOCK_WIDTH, sensor);
	for (size_t i = 0; i < ARRAY_SIZE(COLUMNS); i++) {
		if (has_column(table, i) && readings[i].status == VITALS_STATUS_NO_CHANNEL)
			add_word(line, "", COLUMNS[i].width);
		else if (has_column(table, i))
			add_value(line, output_value(readings[i]), vitals_quantity_decimals(i),
				  COLUMNS[i].width);
	}
	add_reasons(table, line, row_start, readings);
}

void table_add_beat(struct table *table, struct line *line, const char *clock, const char *sensor,
		    const struct vitals_event *beat)
{
	if (take_row(table, line, sensor, 0)) {
		begin_row(table, line, "Time", BEAT_CLOCK_WIDTH, "Sensor");
		add_word(line, "Source", SOURCE_WIDTH);
		add_word(line, "Interval, ms", INTERVAL_WIDTH);
		line_add(line, "\n");
	}
	begin_row(table, line, clock, BEAT_CLOCK_WIDTH, sensor);
	add_word(line, vitals_role_name(beat->source), SOURCE_WIDTH);
	add_value(line, 1000 * beat->interval_s, 0, INTERVAL_WIDTH);
}
