/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * The latest cycles, numbered modulo 2^32. The interrupt never waits: it overwrites the oldest.
 * Readers keep their own place, and find out when they have been overtaken.
 */

#include <stdbool.h>
#include <stdint.h>

#include "firmware/protocol.h"

#define QUEUE_CYCLES 204

_Static_assert(QUEUE_CYCLES >= RL78_AFE_MAX_RATE_HZ / 2, "500 ms at every rate");

void queue_init(void);

/* Locked. The cycle being converted, which no reader sees until queue_commit(). */
struct rl78_afe_cycle *queue_open_cycle(void);
void queue_commit(void);
/* Locked. The number of the open cycle. */
uint32_t queue_next(void);

/* Unlocked. Copies up to `n` cycles and returns how many: 0 if `first` is gone or yet to come. */
uint8_t queue_read(uint32_t first, struct rl78_afe_cycle *cycles, uint8_t n);
