// SPDX-License-Identifier: MIT
#include "tests/firmware-h1d/host.h"

#include <string.h>
#include <zlib.h>

#define HEADER_BYTES sizeof(struct rl78_afe_header)

static uint8_t tag;

uint32_t little_endian(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static void put_32(uint8_t *bytes, uint32_t value)
{
	for (int i = 0; i < 4; i++)
		bytes[i] = value >> 8 * i;
}

void host_clock(const uint8_t *tx, uint8_t *rx, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		uint8_t byte = tx ? tx[i] : 0;

		for (int bit = 0; bit < 8; bit++)
			byte = byte << 1 | chip_spi_bit(byte & 0x80);
		if (rx)
			rx[i] = byte;
	}
}

void host_begin_frame(void)
{
	chip_select(true);
	chip_run(RL78_AFE_SELECT_US);
}

void host_end_frame(void)
{
	chip_select(false);
	chip_run(RL78_AFE_GAP_US);
}

void host_frame(const uint8_t *tx, uint8_t *rx, size_t size)
{
	host_begin_frame();
	host_clock(tx, rx, size);
	host_end_frame();
}

size_t host_compose(uint8_t *message, uint8_t command, const void *payload, size_t size)
{
	struct rl78_afe_header header = { RL78_AFE_SYNC_REQUEST, command, ++tag, 0, size };

	memcpy(message, &header, HEADER_BYTES);
	if (size)
		memcpy(message + HEADER_BYTES, payload, size);
	put_32(message + HEADER_BYTES + size, crc32(0, message, HEADER_BYTES + size));
	return RL78_AFE_MESSAGE_BYTES(size);
}

int host_fetch(void *payload, size_t size)
{
	uint8_t frame[RL78_AFE_MAX_REPLY_BYTES] = { 0 };
	const struct rl78_afe_header *header = (const void *)frame;

	chip_run(RL78_AFE_REPLY_US);
	host_frame(NULL, frame, RL78_AFE_MESSAGE_BYTES(size));

	size_t end = HEADER_BYTES + header->length;

	if (header->sync != RL78_AFE_SYNC_REPLY || header->length > size ||
	    little_endian(frame + end, RL78_AFE_CRC_BYTES) != crc32(0, frame, end) ||
	    (header->tag != tag && header->result != RL78_AFE_CORRUPT))
		return NO_REPLY;
	if (payload)
		memcpy(payload, frame + HEADER_BYTES, header->length);
	return header->result;
}

int host_ask(uint8_t command, const void *request, size_t request_size, void *reply,
	     size_t reply_size)
{
	uint8_t message[RL78_AFE_MAX_REQUEST_BYTES];

	host_frame(message, NULL, host_compose(message, command, request, request_size));
	return host_fetch(reply, reply_size);
}

void host_send_and_pause(uint8_t command, int step)
{
	uint8_t message[RL78_AFE_MAX_REQUEST_BYTES];

	host_begin_frame();
	host_clock(message, NULL, host_compose(message, command, NULL, 0));
	chip_pause_before(step);
	chip_select(false);
	chip_run(1);
}

int host_command(uint8_t command)
{
	return host_ask(command, NULL, 0, NULL, sizeof(struct rl78_afe_settings));
}

static void ask_successfully(uint8_t command, const void *request, size_t request_size, void *reply,
			     size_t reply_size)
{
	int result = host_ask(command, request, request_size, reply, reply_size);

	REQUIRE(CHECK(result == RL78_AFE_OK, "command %d gives %d. %s", command, result,
		      chip.violation));
}

void host_connect(void)
{
	chip_power_on();
	chip_run(RL78_AFE_BOOT_MS * MS);
	ask_successfully(RL78_AFE_HELLO, NULL, 0, NULL, sizeof(struct rl78_afe_identity));
}

struct rl78_afe_status host_status(void)
{
	struct rl78_afe_status status = { 0 };

	ask_successfully(RL78_AFE_GET_STATUS, NULL, 0, &status, sizeof(status));
	return status;
}

struct rl78_afe_settings host_settings(void)
{
	struct rl78_afe_settings settings = { 0 };

	ask_successfully(RL78_AFE_GET_SETTINGS, NULL, 0, &settings, sizeof(settings));
	return settings;
}

void host_configure(const struct rl78_afe_settings *settings)
{
	ask_successfully(RL78_AFE_SET_SETTINGS, settings, sizeof(*settings), NULL, 0);
}

struct rl78_afe_block host_read(uint32_t sequence)
{
	struct rl78_afe_read request = { .max_cycles = RL78_AFE_MAX_BLOCK_CYCLES };
	struct rl78_afe_block block = { 0 };

	put_32(request.sequence, sequence);
	ask_successfully(RL78_AFE_READ, &request, sizeof(request), &block, sizeof(block));
	return block;
}
