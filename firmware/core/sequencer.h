/* SPDX-License-Identifier: MIT */
#pragma once

/* Walks the pattern table, and fills the queue. It also defines afe_conversion_done(). */

#include <stdbool.h>

#include "firmware/protocol.h"

/* Only while stopped. The interrupts read `settings` from now on, so change them locked. */
bool sequencer_start(const struct rl78_afe_settings *settings);
/* Locked. Queues the cycle that has ended, and sets up the next. */
void sequencer_end_cycle(void);
