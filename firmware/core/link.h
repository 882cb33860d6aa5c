/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * Frames and their CRCs. The buffers belong to the bus until a request has arrived, and then to
 * the main loop until it replies; meanwhile the host reads "busy". Defines afe_frame_ended().
 */

#include <stdbool.h>
#include <stdint.h>

#include "firmware/protocol.h"

struct link_request {
	struct rl78_afe_header header;
	union {
		struct rl78_afe_settings settings;
		struct rl78_afe_read read;
		uint8_t bytes[RL78_AFE_MAX_REQUEST_BYTES - sizeof(struct rl78_afe_header)];
	};
};

struct link_reply {
	struct rl78_afe_header header;
	union {
		struct rl78_afe_identity identity;
		struct rl78_afe_settings settings;
		struct rl78_afe_status status;
		struct rl78_afe_block block;
		uint8_t bytes[sizeof(struct rl78_afe_block) + RL78_AFE_CRC_BYTES];
	};
};

struct link_exchange {
	struct link_request request;
	struct link_reply reply;
	uint32_t next_cycle; /* queue_next() when the request's frame ended */
};

void link_init(void);
/* Locked. */
bool link_has_request(void);
/* An intact request, to be answered with link_reply(), or NULL. Refuses a corrupt one itself. */
struct link_exchange *link_receive(void);
/* The caller has filled in the payload, and its length unless that is 0. */
void link_reply(enum rl78_afe_result result);
uint16_t link_corrupt_requests(void);
