// SPDX-License-Identifier: MIT
/* Measures the simulated person and prints what that cost, as JSON, or prints the raw floats. */
#include <err.h>
#include <stdio.h>
#include <time.h>
#include <vitals/monitor.h>
#include <vitals/sim.h>

#include "common/macro.h"
#include "common/number.h"
#include "tests/bench/heap.h"

#define USAGE "usage: probe measure|samples HZ SECONDS ROLE... [SETTING=VALUE|sim.NAME=VALUE]..."
#define SIM_PREFIX "sim."
/* As vitalsctl analyze reads. */
#define BLOCK_FRAMES 1024

struct job {
	double rate_hz;
	size_t n_frames;
	enum vitals_role roles[VITALS_MAX_SIGNALS];
	size_t n_roles;
	struct vitals_settings *settings;
	float *frames;
};

static double number(const char *text)
{
	double value;

	if (!number_parse(text, &value) || value < 0)
		errx(EXIT_FAILURE, "'%s' is not a number from 0 up", text);
	return value;
}

static void add_role(struct job *job, const char *name)
{
	enum vitals_role role = 0;

	while (vitals_role_name(role) && strcmp(vitals_role_name(role), name) != 0)
		role++;
	if (!vitals_role_name(role) || job->n_roles == VITALS_MAX_SIGNALS)
		errx(EXIT_FAILURE, "cannot add a signal '%s'", name);
	job->roles[job->n_roles++] = role;
}

static void assign(struct job *job, struct vitals_sim *sim, char *assignment)
{
	char *value = assignment;
	const char *key = strsep(&value, "="), *name;
	struct vitals_error error;

	if (!value)
		errx(EXIT_FAILURE, USAGE);
	for (size_t i = 0; (name = vitals_sim_parameter_name(i)); i++) {
		if (strncmp(key, SIM_PREFIX, strlen(SIM_PREFIX)) != 0 ||
		    strcmp(key + strlen(SIM_PREFIX), name) != 0)
			continue;
		if (vitals_sim_set(sim, i, number(value), &error) < 0)
			errx(EXIT_FAILURE, "%s", error.message);
		return;
	}
	if (vitals_settings_set(job->settings, key, value, &error) < 0)
		errx(EXIT_FAILURE, "%s", error.message);
}

static void prepare(struct job *job, char **words)
{
	struct vitals_sim *sim;

	job->rate_hz = number(*words++);
	job->n_frames = number(*words++) * job->rate_hz;
	for (; *words && !strchr(*words, '='); words++)
		add_role(job, *words);
	if (!job->n_roles || vitals_sim_new(&sim, job->rate_hz, job->roles, job->n_roles, 1) < 0)
		errx(EXIT_FAILURE, "cannot simulate these signals at %g Hz", job->rate_hz);
	job->frames = calloc(job->n_frames, job->n_roles * sizeof(float));
	if (!job->frames || vitals_settings_new(&job->settings, NULL) < 0)
		errx(EXIT_FAILURE, "out of memory");
	for (; *words; words++)
		assign(job, sim, *words);
	vitals_sim_read(sim, job->frames, job->n_frames);
	vitals_sim_free(sim);
}

static void count_beat(const struct vitals_event *event, void *n_beats)
{
	*(size_t *)n_beats += event->type == VITALS_EVENT_BEAT;
}

/* Time on the CPU, which other processes disturb less than the clock on the wall. */
static double cpu_time_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

static void measure(const struct job *job)
{
	struct heap_use before = heap_use();
	struct vitals_monitor *monitor;
	struct vitals_error error;
	size_t n_beats = 0;

	if (vitals_monitor_new(&monitor, job->rate_hz, job->roles, job->n_roles, job->settings,
			       &error) < 0)
		errx(EXIT_FAILURE, "%s", error.message);
	vitals_monitor_set_handler(monitor, count_beat, &n_beats);

	struct heap_use set_up = heap_use();
	double start_s = cpu_time_s();

	for (size_t i = 0; i < job->n_frames; i += BLOCK_FRAMES)
		vitals_monitor_push(monitor, job->frames + i * job->n_roles,
				    MIN(BLOCK_FRAMES, job->n_frames - i));

	double cpu_s = cpu_time_s() - start_s;

	/* A gap must not allocate either. */
	vitals_monitor_skip(monitor, 10 * job->rate_hz);
	printf("{\"cpu_s\":%.9f,\"n_beats\":%zu,\"state_bytes\":%zu,\"n_allocations\":%zu}\n",
	       cpu_s, n_beats, set_up.bytes - before.bytes,
	       heap_use().n_allocations - set_up.n_allocations);
	vitals_monitor_free(monitor);
}

int main(int argc, char **argv)
{
	struct job job = { 0 };

	if (argc < 5)
		errx(EXIT_FAILURE, USAGE);
	prepare(&job, argv + 2);
	if (strcmp(argv[1], "measure") == 0)
		measure(&job);
	else if (strcmp(argv[1], "samples") == 0)
		fwrite(job.frames, job.n_roles * sizeof(float), job.n_frames, stdout);
	else
		errx(EXIT_FAILURE, USAGE);
	vitals_settings_free(job.settings);
	free(job.frames);
	return fflush(stdout) != 0 || ferror(stdout);
}
