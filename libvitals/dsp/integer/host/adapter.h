/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/beat.h"
#include "libvitals/dsp/integer/detector.h"
#include "libvitals/dsp/integer/host/design.h"
#include "libvitals/dsp/integer/host/feed.h"
#include "libvitals/dsp/readings.h"

/*
 * What both methods put around their chain. A chain says only that its threshold was crossed.
 * Its high-pass still holds the low-passed signal on both sides of that moment, so a beat can be
 * dated and measured there at once. Places in that signal are given as ages, in samples.
 */
struct adapter {
	struct chain_design design;
	struct feed feed;
	const struct int_band *band; /* of the feed's first channel */
	const struct int_detector *detector;
	double started_s, last_beat_s;
};

struct age_range {
	int youngest, oldest;
};

/* Call whenever the chain starts over. */
void adapter_begin(struct adapter *adapter);

/* Up to `reach_s` on both sides of what caused the crossing, and `margin` from the ends. */
struct age_range adapter_search_range(const struct adapter *adapter, double reach_s, int margin);
/* The low-passed signal above its baseline, in the chain's counts. */
float adapter_signal(const struct adapter *adapter, int age);
/* Returns false if this is the last beat again. `amplitude` is in the chain's counts. */
bool adapter_make_beat(struct adapter *adapter, enum vitals_role source, double age,
		       float amplitude, struct beat *beat);

/* A chain's result over its `unit`, or why it has none. */
struct vitals_reading adapter_reading(const struct adapter *adapter, uint16_t value, double unit);
struct vitals_reading adapter_rate(const struct adapter *adapter);
