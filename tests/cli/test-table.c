// SPDX-License-Identifier: MIT
#include "clients/vitalsctl/output.h"
#include "tests/support/harness.h"

static struct vitals_reading readings[OUTPUT_MAX_QUANTITIES];

static void set_all(enum vitals_status status)
{
	for (size_t i = 0; i < ARRAY_SIZE(readings); i++)
		readings[i] = (struct vitals_reading){ 99, status };
}

static const char *row(struct table *table, const char *sensor)
{
	static struct line line;

	line.length = 0;
	table_add_readings(table, &line, "12:00:00", sensor, readings);
	line_add_bytes(&line, "", 1);
	return line.text;
}

TEST(every_quantity_but_the_ratio_has_a_column)
{
	for (size_t i = 0; i < output_n_quantities(); i++) {
		set_all(VITALS_STATUS_NO_CHANNEL);
		readings[i].status = VITALS_STATUS_OK;
		CHECK_EQUAL(strstr(row(&(struct table){}, NULL), " 99") != NULL, i != VITALS_RATIO);
	}
}

TEST(each_status_is_named_once_within_80_columns)
{
	struct table table = {};

	set_all(VITALS_STATUS_SETTLING);
	row(&table, NULL);
	readings[VITALS_HEART_RATE].status = VITALS_STATUS_NOISY;
	readings[VITALS_PULSE_RATE].status = VITALS_STATUS_OK;
	readings[VITALS_ARRIVAL_TIME].status = VITALS_STATUS_IRREGULAR;
	CHECK_TEXT(
		row(&table, NULL),
		"12:00:00     -  99.0     -      -     -     -     -     -    -  noisy settling\n"
		"                                                                irregular");
}

TEST(sensors_share_columns_and_headings_return_when_those_change)
{
	struct table table = {};

	set_all(VITALS_STATUS_NO_CHANNEL);
	readings[VITALS_HEART_RATE].status = VITALS_STATUS_OK;
	row(&table, "chest");
	CHECK_TEXT(row(&table, "chest"), "12:00:00  chest   99.0");

	set_all(VITALS_STATUS_NO_CHANNEL);
	readings[VITALS_PULSE_RATE].status = VITALS_STATUS_OK;
	CHECK_TEXT(row(&table, "left_ear"), "\n"
					    "Time      Sensor   Heart Pulse\n"
					    "                    /min  /min\n"
					    "12:00:00  left_ear        99.0");
}
