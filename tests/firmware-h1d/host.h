/* SPDX-License-Identifier: MIT */
#pragma once

/* A host on the model's SPI bus, with the protocol's timing. It never retries. */

#include <stddef.h>

#include "firmware/protocol.h"
#include "tests/firmware-h1d/model/chip.h"
#include "tests/support/harness.h"

#define NO_REPLY (-1)
#define MAX_FRAME_BYTES 600

/* How every test ends. */
#define CHECK_NO_VIOLATION() CHECK_TEXT(chip.violation, "")

uint32_t little_endian(const uint8_t *bytes, size_t size);

/* Without touching chip select. Either buffer may be NULL; zeros are sent by default. */
void host_clock(const uint8_t *tx, uint8_t *rx, size_t size);
void host_begin_frame(void);
void host_end_frame(void);
void host_frame(const uint8_t *tx, uint8_t *rx, size_t size);

/* Returns the message's size. */
size_t host_compose(uint8_t *message, uint8_t command, const void *payload, size_t size);
/* Both return the reply's result, or NO_REPLY if it is damaged or not to the last request. */
int host_fetch(void *payload, size_t size);
int host_ask(uint8_t command, const void *request, size_t request_size, void *reply,
	     size_t reply_size);
int host_command(uint8_t command);
/* Ends a request, and freezes the firmware at some step of dealing with it. */
void host_send_and_pause(uint8_t command, int step);

/* Powers the chip on, and greets it. */
void host_connect(void);
struct rl78_afe_status host_status(void);
struct rl78_afe_settings host_settings(void);
void host_configure(const struct rl78_afe_settings *settings);
struct rl78_afe_block host_read(uint32_t sequence);
