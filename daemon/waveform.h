/* SPDX-License-Identifier: MIT */
#pragma once

#include <sys/queue.h>

#include "daemon/stream.h"

#define WAVEFORM_MAX_READERS 128
#define WAVEFORM_MAX_READERS_OF_OWNER 8

/* The readers of one sensor's samples. All zeros is a valid one, without readers. */
struct waveform {
	LIST_HEAD(, waveform_reader) readers;
};

/* Returns the reader's end, which the caller closes; -EDQUOT at a limit; or another error. */
int waveform_add_reader(struct waveform *waveform, const char *owner);

/* Never waits: a reader whose queue is full misses these frames, and is told so later. */
void waveform_send(struct waveform *waveform, const struct stream_frames *frames);

/* The next frames belong to a new stream. */
void waveform_restart(struct waveform *waveform);

/* Gives every reader an end of file. */
void waveform_close(struct waveform *waveform);
