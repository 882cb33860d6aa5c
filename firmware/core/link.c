// SPDX-License-Identifier: MIT
#include "firmware/core/link.h"

#include <stddef.h>

#include "firmware/core/afe.h"
#include "firmware/core/bytes.h"
#include "firmware/core/queue.h"

_Static_assert(sizeof(struct link_request) == RL78_AFE_MAX_REQUEST_BYTES, "no padding");
_Static_assert(sizeof(struct link_reply) <= RL78_AFE_MAX_REPLY_BYTES, "a reply fits a frame");

static struct link_exchange exchange;
static uint8_t request_size; /* 0 while the bus has the buffers */
static uint16_t corrupt_requests;
static uint8_t busy_frame;

static void arm(void)
{
	uint8_t *rx = (uint8_t *)&exchange.request;

	if (request_size)
		board_arm_spi(&busy_frame, sizeof(busy_frame), rx, 0);
	else
		board_arm_spi((const uint8_t *)&exchange.reply,
			      RL78_AFE_MESSAGE_BYTES(exchange.reply.header.length), rx,
			      sizeof(exchange.request));
}

void afe_frame_ended(uint8_t n_received)
{
	/* A frame that begins with 0 only reads the reply. */
	if (!request_size && n_received && exchange.request.header.sync) {
		request_size = n_received;
		exchange.next_cycle = queue_next();
	}
	arm();
}

void link_reply(enum rl78_afe_result result)
{
	struct link_reply *reply = &exchange.reply;
	uint8_t length = result == RL78_AFE_OK ? reply->header.length : 0;

	reply->header.sync = RL78_AFE_SYNC_REPLY;
	reply->header.result = result;
	reply->header.length = length;
	put_le32(&reply->bytes[length],
		 bytes_crc32((const uint8_t *)reply, sizeof(reply->header) + length));

	board_lock();
	request_size = 0;
	arm();
	board_unlock();
}

static void refuse_unasked(enum rl78_afe_result result)
{
	exchange.reply.header.command = exchange.reply.header.tag = 0;
	link_reply(result);
}

void link_init(void)
{
	busy_frame = RL78_AFE_SYNC_BUSY;
	corrupt_requests = 0;
	refuse_unasked(RL78_AFE_WAS_RESET);
}

bool link_has_request(void)
{
	return request_size;
}

static bool is_intact(const struct link_request *request, uint8_t size)
{
	uint8_t length = request->header.length;

	return request->header.sync == RL78_AFE_SYNC_REQUEST &&
	       size >= RL78_AFE_MESSAGE_BYTES(length) &&
	       get_le32(&request->bytes[length]) ==
		       bytes_crc32((const uint8_t *)request, sizeof(request->header) + length);
}

struct link_exchange *link_receive(void)
{
	board_lock();

	uint8_t size = request_size;

	board_unlock();
	if (!size)
		return NULL;
	if (!is_intact(&exchange.request, size)) {
		corrupt_requests++;
		refuse_unasked(RL78_AFE_CORRUPT);
		return NULL;
	}
	exchange.reply.header.command = exchange.request.header.command;
	exchange.reply.header.tag = exchange.request.header.tag;
	exchange.reply.header.length = 0;
	return &exchange;
}

uint16_t link_corrupt_requests(void)
{
	return corrupt_requests;
}
