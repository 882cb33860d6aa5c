// SPDX-License-Identifier: MIT
#include <string.h>

#include "tests/dsp/rig.h"

static void take_down(const struct vitals_event *event, void *userdata)
{
	struct rig *rig = userdata;
	struct transcript *said = &rig->said;

	if (event->type == VITALS_EVENT_BEAT) {
		REQUIRE(said->n_beats < RIG_MAX_BEATS);
		said->beats[said->n_beats++] = *event;
		return;
	}

	REQUIRE(event->time_s == ++said->n_seconds && said->n_seconds <= RIG_MAX_SECONDS);
	for (int quantity = 0; quantity < RIG_MAX_QUANTITIES; quantity++) {
		struct vitals_reading reading = vitals_monitor_read(rig->monitor, quantity);

		REQUIRE(reading.status == VITALS_STATUS_OK ? isfinite(reading.value) :
							     isnan(reading.value));
		said->readings[said->n_seconds][quantity] = reading;
	}
}

static size_t parse_roles(enum vitals_role *roles, const char *text)
{
	_cleanup_(freep) char *copy = strdup(text);
	size_t n = 0;

	for (char *rest = copy, *name; (name = strsep(&rest, " ")); n++)
		for (roles[n] = 0; strcmp(vitals_role_name(roles[n]), name) != 0;)
			roles[n]++;
	return n;
}

static struct vitals_settings *parse_settings(const char *text)
{
	_cleanup_(freep) char *copy = strdup(text);
	struct vitals_settings *settings;

	REQUIRE(vitals_settings_new(&settings, NULL) == 0);
	for (char *rest = copy, *value; (value = strsep(&rest, ";")) && *value;) {
		const char *key = strsep(&value, "=");

		REQUIRE(vitals_settings_set(settings, key, value, NULL) == 0);
	}
	return settings;
}

struct rig *rig_new(double rate_hz, const char *role_names, const char *setting_list, uint64_t seed)
{
	struct vitals_settings *settings = parse_settings(setting_list);
	enum vitals_role roles[VITALS_MAX_SIGNALS];
	struct rig *rig = calloc(1, sizeof(*rig));

	REQUIRE(rig);
	rig->rate_hz = rate_hz;
	rig->random = seed;
	rig->width = parse_roles(roles, role_names);
	REQUIRE(vitals_sim_new(&rig->sim, rate_hz, roles, rig->width, seed) == 0);
	REQUIRE(vitals_monitor_new(&rig->monitor, rate_hz, roles, rig->width, settings, NULL) == 0);
	vitals_monitor_set_handler(rig->monitor, take_down, rig);
	vitals_settings_free(settings);
	return rig;
}

void rig_free(struct rig *rig)
{
	vitals_monitor_free(rig->monitor);
	vitals_sim_free(rig->sim);
	free(rig);
}

void rig_set(struct rig *rig, enum vitals_sim_parameter parameter, double value)
{
	REQUIRE(vitals_sim_set(rig->sim, parameter, value, NULL) == 0);
}

void rig_run_until(struct rig *rig, double time_s)
{
	float frame[VITALS_MAX_SIGNALS];

	for (; rig->n_frames < time_s * rig->rate_hz; rig->n_frames++) {
		vitals_sim_read(rig->sim, frame, 1);
		if (rig->tamper)
			rig->tamper(rig, frame, rig->n_frames / rig->rate_hz);
		vitals_monitor_push(rig->monitor, frame, 1);
	}
}

void rig_lose_until(struct rig *rig, double time_s)
{
	float frame[VITALS_MAX_SIGNALS];
	uint64_t first = rig->n_frames;

	for (; rig->n_frames < time_s * rig->rate_hz; rig->n_frames++)
		vitals_sim_read(rig->sim, frame, 1);
	vitals_monitor_skip(rig->monitor, rig->n_frames - first);
}

double rig_value(const struct rig *rig, enum vitals_quantity quantity)
{
	return vitals_monitor_read(rig->monitor, quantity).value;
}

const char *rig_status(const struct rig *rig, enum vitals_quantity quantity)
{
	return vitals_status_name(vitals_monitor_read(rig->monitor, quantity).status);
}

int rig_seconds_shown(const struct rig *rig, enum vitals_quantity quantity, int first)
{
	int n = 0;

	for (int second = first; second <= rig->said.n_seconds; second++)
		n += rig->said.readings[second][quantity].status == VITALS_STATUS_OK;
	return n;
}

double rig_worst_error(const struct rig *rig, enum vitals_quantity quantity, int first,
		       double truth)
{
	double worst = 0;

	for (int second = first; second <= rig->said.n_seconds; second++)
		worst = fmax(worst, fabs(rig->said.readings[second][quantity].value - truth));
	return worst;
}

size_t rig_count_beats(const struct rig *rig, enum vitals_role source, double from_s, double to_s)
{
	size_t n = 0;

	for (size_t i = 0; i < rig->said.n_beats; i++) {
		const struct vitals_event *beat = &rig->said.beats[i];

		n += beat->source == source && beat->time_s >= from_s && beat->time_s < to_s;
	}
	return n;
}

static bool same(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

bool transcripts_equal(const struct transcript *a, const struct transcript *b)
{
	if (a->n_beats != b->n_beats || a->n_seconds != b->n_seconds)
		return false;
	for (size_t i = 0; i < a->n_beats; i++) {
		const struct vitals_event *x = &a->beats[i], *y = &b->beats[i];

		if (x->source != y->source || x->time_s != y->time_s ||
		    x->reported_at_s != y->reported_at_s || !same(x->interval_s, y->interval_s))
			return false;
	}
	for (int second = 1; second <= a->n_seconds; second++) {
		const struct vitals_reading *x = a->readings[second], *y = b->readings[second];

		for (int q = 0; q < RIG_MAX_QUANTITIES; q++)
			if (x[q].status != y[q].status || !same(x[q].value, y[q].value))
				return false;
	}
	return true;
}

void rig_check_steady(const struct rig *rig, enum vitals_quantity quantity, int first, double truth,
		      double tolerance, const char *file, int line)
{
	int second = first;

	REQUIRE(first <= rig->said.n_seconds);
	while (second < rig->said.n_seconds &&
	       fabs(rig->said.readings[second][quantity].value - truth) <= tolerance)
		second++;

	struct vitals_reading reading = rig->said.readings[second][quantity];

	harness_check(fabs(reading.value - truth) <= tolerance, file, line,
		      "%s at %d s and %g Hz is %g (%s), not within %g of %g",
		      vitals_quantity_name(quantity), second, rig->rate_hz, reading.value,
		      vitals_status_name(reading.status), tolerance, truth);
}
