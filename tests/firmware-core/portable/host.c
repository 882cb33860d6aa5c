// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/host.h"

#include <stddef.h>

enum {
	MAX_ATTEMPTS = 100
};

enum fault {
	FLIPPED_BIT,
	BURST,
	SLIPPED_CLOCK,
	CUT,
	DROPPED,
	REPEATED,
	FAULTS
};

struct host host;

void host_begin(void)
{
	host = (struct host){ 0 };
	person = (struct person){ 0 };
	random_seed(1);
	board.preemption_odds = 0;
	fake_reset();
	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	EXPECT_EQUAL(host_command(RL78_AFE_GET_SETTINGS), RL78_AFE_OK);
	host.settings = host.reply.settings;
}

static void damage(uint8_t *bytes, uint8_t n, uint8_t fault)
{
	uint8_t at = random_below(n);

	if (fault == FLIPPED_BIT)
		bytes[at] ^= 1 << random_below(8);
	for (uint8_t i = at; fault == BURST && i < n && i - at < 8; i++)
		bytes[i] = random_below(256);
	for (uint8_t i = n - 1; fault == SLIPPED_CLOCK && i > at; i--)
		bytes[i] = bytes[i] >> 1 | bytes[i - 1] << 7;
}

static void transfer_badly(uint8_t *bytes, uint8_t n)
{
	static uint8_t copy[RL78_AFE_MAX_REPLY_BYTES];
	uint8_t fault = random_below(FAULTS);
	bool is_outbound = random_below(2);

	if (fault == REPEATED) {
		bytes_copy(copy, bytes, n);
		fake_transfer(copy, n);
	}
	if (is_outbound)
		damage(bytes, n, fault);
	if (fault != DROPPED)
		fake_transfer(bytes, fault == CUT ? random_below(n) : n);
	if (!is_outbound)
		damage(bytes, n, fault);
}

static void transfer(uint8_t *bytes, uint8_t n)
{
	if (host.fault_odds && !random_below(host.fault_odds))
		transfer_badly(bytes, n);
	else
		fake_transfer(bytes, n);
}

uint8_t host_encode(uint8_t *frame, uint8_t command, const void *payload, uint8_t length)
{
	struct rl78_afe_header header = { RL78_AFE_SYNC_REQUEST, command, ++host.tag, 0, length };
	uint8_t size = sizeof(header) + length;

	bytes_copy(frame, &header, sizeof(header));
	if (length)
		bytes_copy(frame + sizeof(header), payload, length);
	put_le32(frame + size, bytes_crc32(frame, size));
	return size + RL78_AFE_CRC_BYTES;
}

bool host_fetch(void)
{
	const struct rl78_afe_header *header = &host.reply.header;
	uint8_t *frame = (uint8_t *)&host.reply;

	bytes_clear(frame, sizeof(host.reply));
	transfer(frame, sizeof(host.reply));
	return header->sync == RL78_AFE_SYNC_REPLY &&
	       RL78_AFE_MESSAGE_BYTES(header->length) <= sizeof(host.reply) &&
	       get_le32(&host.reply.bytes[header->length]) ==
		       bytes_crc32(frame, sizeof(*header) + header->length);
}

uint8_t host_call(uint8_t command, const void *payload, uint8_t length)
{
	const struct rl78_afe_header *header = &host.reply.header;
	uint8_t frame[RL78_AFE_MAX_REQUEST_BYTES];

	for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
		transfer(frame, host_encode(frame, command, payload, length));
		if (host_fetch() && header->command == command && header->tag == host.tag &&
		    header->result != RL78_AFE_CORRUPT) {
			print_bytes("reply ", (const uint8_t *)header,
				    RL78_AFE_MESSAGE_BYTES(header->length));
			return header->result;
		}
		host.n_retries++;
	}
	return RL78_AFE_CORRUPT;
}

uint8_t host_command(uint8_t command)
{
	return host_call(command, NULL, 0);
}

uint8_t host_apply_settings(void)
{
	return host_call(RL78_AFE_SET_SETTINGS, &host.settings, sizeof(host.settings));
}

uint8_t host_read_from(uint32_t sequence, uint8_t max_cycles)
{
	struct rl78_afe_read request = { .max_cycles = max_cycles };

	put_le32(request.sequence, sequence);
	return host_call(RL78_AFE_READ, &request, sizeof(request));
}

void host_start(void)
{
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
	host.wanted = 0;
}

const struct rl78_afe_status *host_status(void)
{
	EXPECT_EQUAL(host_command(RL78_AFE_GET_STATUS), RL78_AFE_OK);
	return &host.reply.status;
}

const struct rl78_afe_block *host_read(void)
{
	const struct rl78_afe_block *block = &host.reply.block;

	EXPECT_EQUAL(host_read_from(host.wanted, RL78_AFE_MAX_BLOCK_CYCLES), RL78_AFE_OK);
	EXPECT_EQUAL(host.reply.header.length, RL78_AFE_BLOCK_BYTES(block->n_cycles));
	host.wanted = get_le32(block->first) + block->n_cycles;
	return block;
}

void host_set_table(uint16_t rate_hz, const char *letters)
{
	uint8_t n = 0;

	for (; letters[n]; n++)
		host.settings.table[n] = letters[n] - 'A';
	host.settings.table_length = n;
	put_le16(host.settings.rate_hz, rate_hz);
}

void expect_labels(const struct rl78_afe_block *block)
{
	uint32_t scan = get_le32(block->first);

	for (uint8_t i = 0; i < block->n_cycles; i++, scan++) {
		const struct rl78_afe_cycle *cycle = &block->cycles[i];
		uint8_t pattern = host.settings.table[scan % host.settings.table_length];
		int32_t light = signal_label(scan, rl78_afe_light_of(pattern));
		int32_t ecg = signal_label(scan, RL78_AFE_ECG);

		EXPECT_EQUAL(cycle->info & ~RL78_AFE_CYCLE_NEW_LEVEL, pattern);
		EXPECT_EQUAL(get_signed_le24(cycle->light),
			     rl78_afe_has_light(pattern) ? light : 0);
		EXPECT_EQUAL(get_signed_le24(cycle->ecg), rl78_afe_has_ecg(pattern) ? ecg : 0);
	}
}
