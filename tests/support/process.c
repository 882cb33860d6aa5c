// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tests/support/harness.h"
#include "tests/support/process.h"
#include "tests/support/scratch.h"

#define TIME_LIMIT_S 90
#define POLL_US 2000
#define EXIT_NOT_RUN 127
#define EXIT_SIGNALLED 128

static time_t now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

static const char *new_capture_file(void)
{
	static unsigned serial;
	char name[32];

	snprintf(name, sizeof(name), "capture-%u", serial++);
	return scratch_write(name, "", 0);
}

static void redirect(int target, const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC, 0600);

	if (fd < 0 || dup2(fd, target) < 0)
		_exit(EXIT_NOT_RUN);
}

void process_start(struct process *process, const char *const *argv)
{
	process->out_path = new_capture_file();
	process->err_path = new_capture_file();
	process->pid = fork();
	REQUIRE(process->pid >= 0);
	if (process->pid > 0)
		return;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	redirect(STDIN_FILENO, process->input ? process->input : "/dev/null", O_RDONLY);
	redirect(STDOUT_FILENO, process->output ? process->output : process->out_path,
		 O_WRONLY | O_CREAT | O_TRUNC);
	redirect(STDERR_FILENO, process->err_path, O_WRONLY);
	execvp(argv[0], (char *const *)argv);
	perror(argv[0]);
	_exit(EXIT_NOT_RUN);
}

static bool has_ended(struct process *process, int wait_flags)
{
	int status;

	if (process->pid > 0 && waitpid(process->pid, &status, wait_flags) == process->pid) {
		process->pid = 0;
		process->code =
			WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNALLED + WTERMSIG(status);
	}
	return process->pid <= 0;
}

static void collect(struct process *process)
{
	free(process->out);
	free(process->err);
	process->out = file_read(process->out_path, NULL);
	process->err = file_read(process->err_path, NULL);
}

static void end_now(struct process *process)
{
	if (process->pid > 0)
		kill(process->pid, SIGKILL);
	has_ended(process, 0);
}

bool process_wait_for(struct process *process, const char *text)
{
	for (time_t deadline = now_s() + TIME_LIMIT_S;; usleep(POLL_US)) {
		bool ended = has_ended(process, WNOHANG);

		collect(process);
		if (strstr(process->out, text) || strstr(process->err, text))
			return true;
		if (ended || now_s() > deadline)
			return false;
	}
}

int process_wait(struct process *process)
{
	time_t deadline = now_s() + TIME_LIMIT_S;

	while (!has_ended(process, WNOHANG) && now_s() <= deadline)
		usleep(POLL_US);
	end_now(process);
	collect(process);
	return process->code;
}

int process_stop(struct process *process, int signal_number)
{
	if (process->pid > 0)
		kill(process->pid, signal_number);
	return process_wait(process);
}

int process_run(struct process *process, const char *const *argv)
{
	process_start(process, argv);
	return process_wait(process);
}

void process_done(struct process *process)
{
	end_now(process);
	free(TAKE(process->out));
	free(TAKE(process->err));
}
