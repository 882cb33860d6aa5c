/* SPDX-License-Identifier: MIT */
#pragma once

/* Heart rate, pulse rate and ratio, from the note's chains. For the main loop alone. */

#include "firmware/protocol.h"

/* Also starts over. */
void readings_start(const struct rl78_afe_settings *settings);
void readings_stop(void);
void readings_add(const struct rl78_afe_cycle *cycle);
/* Fills in the three readings. */
void readings_report(struct rl78_afe_status *status);
