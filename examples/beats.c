// SPDX-License-Identifier: MIT
/* Prints the beats of a recording. */
#include <stdio.h>
#include <vitals/monitor.h>
#include <vitals/reader.h>

#define BLOCK_FRAMES 256

static void print_beat(const struct vitals_event *event, void *stream)
{
	if (event->type == VITALS_EVENT_BEAT)
		fprintf(stream, "%s beat at %.3f s\n", vitals_role_name(event->source),
			event->time_s);
}

static int measure(struct vitals_reader *reader, struct vitals_error *error)
{
	float frames[BLOCK_FRAMES * VITALS_MAX_SIGNALS];
	const enum vitals_role *roles;
	size_t n_roles = vitals_reader_roles(reader, &roles);
	struct vitals_monitor *monitor;
	uint64_t lost;
	ssize_t n;

	if (vitals_monitor_new(&monitor, vitals_reader_rate(reader), roles, n_roles, NULL, error))
		return -1;
	vitals_monitor_set_handler(monitor, print_beat, stdout);
	while ((n = vitals_reader_read(reader, frames, BLOCK_FRAMES, &lost, error)) > 0) {
		vitals_monitor_skip(monitor, lost);
		vitals_monitor_push(monitor, frames, n);
	}
	vitals_monitor_free(monitor);
	return n;
}

int main(int argc, char **argv)
{
	struct vitals_error error = { "Out of memory." };
	struct vitals_reader *reader = NULL;
	int failed = vitals_reader_new(&reader) < 0 ||
		     vitals_reader_open(reader, argc > 1 ? argv[1] : "-", &error) < 0 ||
		     measure(reader, &error) < 0;

	if (failed)
		fprintf(stderr, "%s\n", error.message);
	vitals_reader_free(reader);
	return failed;
}
