/* SPDX-License-Identifier: MIT */
#pragma once

/* The host's place in the queue, and the data-ready pin. Unlocked unless said otherwise. */

#include <stdbool.h>
#include <stdint.h>

#include "firmware/protocol.h"

void stream_init(void);
void stream_start(void);
void stream_stop(void);
bool stream_is_on(void);
void stream_set_watermark(uint8_t cycles);

/* There is something besides samples that the host should hear, or there no longer is. */
void stream_set_news(bool has_news);
/* Locked. */
void stream_cycle_queued(void);

/* Fills in all but the status. `next` is queue_next() as it was when the request arrived. */
enum rl78_afe_result stream_read(const struct rl78_afe_read *request, uint32_t next,
				 struct rl78_afe_block *block);
uint32_t stream_overflowed_cycles(void);
