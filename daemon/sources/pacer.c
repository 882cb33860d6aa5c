// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "common/error.h"
#include "daemon/sources/pacer.h"

int pacer_start(struct pacer *pacer, struct source *source, struct vitals_error *error)
{
	const struct timespec interval = { .tv_nsec = BLOCK_INTERVAL_USEC * NSEC_PER_USEC };
	const struct itimerspec ticks = { .it_value = interval, .it_interval = interval };

	*pacer = (struct pacer){ .rate_hz = source->rate_hz, .start = usec_now() };
	source->fd = pacer->fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
	if (pacer->fd < 0 || timerfd_settime(pacer->fd, 0, &ticks, NULL) < 0) {
		int r = -errno;

		return fail(error, r, "Cannot start a timer: %s.", strerror(-r));
	}
	return 0;
}

uint64_t pacer_due(const struct pacer *pacer)
{
	uint64_t ticks;

	/* Reading only silences the timer. The clock says how much is due. */
	_unused_ ssize_t ignored = read(pacer->fd, &ticks, sizeof(ticks));
	/* Counting whole ticks keeps a reader that asks again from getting crumbs. */
	usec_t elapsed = (usec_now() - pacer->start) / BLOCK_INTERVAL_USEC * BLOCK_INTERVAL_USEC;

	return (uint64_t)(elapsed * pacer->rate_hz / USEC_PER_SEC) - pacer->delivered;
}

int pacer_deliver(struct pacer *pacer, struct block *block)
{
	pacer->delivered += block->lost + block->n_frames;
	block->time =
		pacer->start + llround((pacer->delivered - 1) / pacer->rate_hz * USEC_PER_SEC);
	return SOURCE_BLOCK;
}
