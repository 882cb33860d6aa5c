/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/pulse.h"
#include "libvitals/dsp/ppg/adaptive/rhythm.h"

/*
 * The pulse rate, if beats and spectrum together give grounds to trust one; else 0. `expected` is
 * a rate that was trusted a short while ago, or 0: it takes less to keep a pulse than to find one.
 */
float pulse_rate_judge(const struct pulse_log *log, int64_t now, const struct rhythm *rhythm,
		       float expected);
