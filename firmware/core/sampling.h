/* SPDX-License-Identifier: MIT */
#pragma once

/* Owns the settings, turns sampling on and off, and feeds the readings. Unlocked unless said. */

#include <stdbool.h>

#include "firmware/protocol.h"

void sampling_init(void);
const struct rl78_afe_settings *sampling_settings(void);
/* They must have passed settings_check(). Sampling starts over if it has to. */
void sampling_configure(const struct rl78_afe_settings *settings);

/* Does nothing if it is already so. Sampling stays off if the front end fails. */
void sampling_run(bool run);
bool sampling_is_on(void);

/* Locked. */
bool sampling_has_work(void);
/* Processes at most one cycle. */
void sampling_work(void);
/* Whether it is off, or has started or processed a cycle since the last call. */
bool sampling_take_progress(void);
