/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* An argument vector: process_run(&process, ARGV(VITALSCTL, "--version")). */
#define ARGV(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define VITALSCTL (TEST_BUILD_DIR "/vitalsctl")

/* A child that dies with the test program. Declare it `_cleanup_(process_done) ... = {}`. */
struct process {
	/* Optional, and set before it starts */
	const char *input;  /* the file behind standard input, instead of /dev/null */
	const char *output; /* the file behind standard output, which is then not captured */

	pid_t pid; /* 0 once it has ended */
	int code;  /* its exit code, or 128 plus the signal */
	char *out; /* what it has printed, as of the last call of a function below */
	char *err;

	const char *out_path;
	const char *err_path;
};

/* Searches PATH, and passes on the environment. A struct can be used again once it has ended. */
void process_start(struct process *process, const char *const *argv);

/* Waits until either stream holds `text`. False if the process ends or time runs out first. */
bool process_wait_for(struct process *process, const char *text);

/* Each returns the exit code. A process that outlasts a generous limit is killed. */
int process_wait(struct process *process);
int process_stop(struct process *process, int signal_number);
int process_run(struct process *process, const char *const *argv);

/* Kills it if it still runs, and frees the captured text. */
void process_done(struct process *process);
