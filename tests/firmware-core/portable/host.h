/* SPDX-License-Identifier: MIT */
#pragma once

/* The other end of the bus, written from docs/rl78-protocol.md. */

#include "firmware/core/bytes.h"
#include "firmware/core/link.h"
#include "tests/firmware-core/portable/check.h"
#include "tests/firmware-core/portable/fake-board.h"
#include "tests/firmware-core/portable/signal.h"

struct host {
	struct link_reply reply;
	struct rl78_afe_settings settings;
	uint32_t wanted;
	uint16_t n_retries;
	uint16_t fault_odds; /* one frame in so many goes wrong; 0 for none */
	uint8_t tag;
};

extern struct host host;

/* Resets everything, and ends with HELLO and GET_SETTINGS. Each test begins with it. */
void host_begin(void);

/* Returns the size of the message. */
uint8_t host_encode(uint8_t *frame, uint8_t command, const void *payload, uint8_t length);
/* Reads one frame into host.reply, and returns whether it holds an intact reply. */
bool host_fetch(void);
/* These retry until they have an answer, and return its result. */
uint8_t host_call(uint8_t command, const void *payload, uint8_t length);
uint8_t host_command(uint8_t command);
uint8_t host_apply_settings(void);
uint8_t host_read_from(uint32_t sequence, uint8_t max_cycles);

/* These expect success. */
void host_start(void);
const struct rl78_afe_status *host_status(void);
/* Reads from host.wanted, and moves that on. */
const struct rl78_afe_block *host_read(void);

/* Such as "ACBC". */
void host_set_table(uint16_t rate_hz, const char *letters);
/* The block has what signal_label() gave, for a stream that started the sampling. */
void expect_labels(const struct rl78_afe_block *block);
