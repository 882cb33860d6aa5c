// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <vitals/sim.h>

#include "tests/cli/rig.h"
#include "tests/support/harness.h"
#include "tests/support/scratch.h"

const char *record(struct scene scene)
{
	static const enum vitals_role ROLES[] = { VITALS_ROLE_RED, VITALS_ROLE_IR,
						  VITALS_ROLE_ECG };
	const int rate_hz = scene.has_ecg ? 250 : 50;
	const char *path = scratch_path("finger.csv");
	struct vitals_sim *sim;

	REQUIRE(vitals_sim_new(&sim, rate_hz, ROLES, scene.has_ecg ? 3 : 2, 1) == 0);
	REQUIRE(vitals_sim_set(sim, VITALS_SIM_CONTACT, !scene.has_no_finger, NULL) == 0);

	FILE *file = fopen(path, "we");

	REQUIRE(file);
	fputs(scene.has_ecg ? "time,red,ir,ecg\n" : "time,red,ir\n", file);
	for (int i = 0; i < scene.seconds * rate_hz; i++) {
		double time_s = (double)i / rate_hz;
		float frame[ARRAY_SIZE(ROLES)];

		if (scene.is_irregular)
			vitals_sim_set(sim, VITALS_SIM_PULSE_RATE, 55 + i * 37 % 61, NULL);
		vitals_sim_read(sim, frame, 1);
		if (time_s >= scene.gap_from_s && time_s < scene.gap_to_s)
			continue;
		if (scene.has_ecg)
			fprintf(file, "%.3f,%.0f,%.0f,%.3f\n", time_s, frame[0], frame[1],
				frame[2]);
		else
			fprintf(file, "%.2f,%.0f,%.0f\n", time_s, frame[0], frame[1]);
	}
	vitals_sim_free(sim);
	REQUIRE(fclose(file) == 0);
	return path;
}

static double number_at(const char *text)
{
	char *end;
	double value = strtod(text, &end);

	return end == text ? NAN : value;
}

double number_after(const char *text, const char *place, const char *key)
{
	text = strstr(text, place);
	text = text ? strstr(text, key) : NULL;
	return text ? number_at(text + strlen(key)) : NAN;
}

double cell(const char *text, const char *clock, const char *heading)
{
	const char *row = strstr(text, clock), *column = strstr(text, heading);

	REQUIRE(row && column);

	/* A cell ends where its heading does. */
	const char *start = row + (column - text) + strlen(heading);

	while (start[-1] != ' ')
		start--;
	return number_at(start);
}
