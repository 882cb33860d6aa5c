// SPDX-License-Identifier: MIT
#include "firmware/core/server.h"

#include "firmware/core/bytes.h"
#include "firmware/core/link.h"
#include "firmware/core/queue.h"
#include "firmware/core/readings.h"
#include "firmware/core/sampling.h"
#include "firmware/core/settings.h"
#include "firmware/core/stream.h"

static const struct rl78_afe_identity IDENTITY = {
	.magic = RL78_AFE_MAGIC,
	.major = RL78_AFE_VERSION_MAJOR,
	.minor = RL78_AFE_VERSION_MINOR,
	.firmware = { 0, 1, 0 },
	.queue_cycles = { QUEUE_CYCLES & 0xff, QUEUE_CYCLES >> 8 },
};

static struct {
	uint16_t presses, long_presses;
	uint8_t last_button_event;
	bool is_button_started;
	bool is_greeted;
} server;

void server_init(void)
{
	bytes_clear(&server, sizeof(server));
	stream_set_news(true);
}

static void follow_demand(void)
{
	sampling_run(server.is_button_started || stream_is_on());
	if (!sampling_is_on())
		server.is_button_started = false;
}

void server_obey_button(uint8_t event)
{
	if (event == RL78_AFE_PRESS)
		server.presses++;
	else
		server.long_presses++;
	server.last_button_event = event;
	server.is_button_started = event == RL78_AFE_PRESS;
	follow_demand();
	stream_set_news(true);
}

static void fill_status(struct rl78_afe_status *status)
{
	status->flags = (sampling_is_on() ? RL78_AFE_IS_SAMPLING : 0) |
			(stream_is_on() ? RL78_AFE_IS_STREAMING : 0) |
			(server.is_button_started ? RL78_AFE_IS_BUTTON_STARTED : 0);
	status->last_button_event = server.last_button_event;
	put_le16(status->presses, server.presses);
	put_le16(status->long_presses, server.long_presses);
	put_le16(status->corrupt_requests, link_corrupt_requests());
	put_le32(status->overflowed_cycles, stream_overflowed_cycles());
	readings_report(status);
}

static enum rl78_afe_result reply_with(struct link_reply *reply, const void *payload, uint8_t size)
{
	bytes_copy(reply->bytes, payload, size);
	reply->header.length = size;
	return RL78_AFE_OK;
}

static enum rl78_afe_result hello(struct link_reply *reply)
{
	server.is_greeted = true;
	stream_set_news(false);
	stream_stop();
	follow_demand();
	return reply_with(reply, &IDENTITY, sizeof(IDENTITY));
}

static enum rl78_afe_result set_settings(const struct rl78_afe_settings *settings)
{
	enum rl78_afe_result result = settings_check(settings);

	if (result != RL78_AFE_OK)
		return result;
	if (stream_is_on() && !settings_sample_alike(settings, sampling_settings()))
		return RL78_AFE_STREAMING;

	sampling_configure(settings);
	follow_demand();
	return RL78_AFE_OK;
}

static enum rl78_afe_result start(void)
{
	stream_start();
	follow_demand();
	if (sampling_is_on())
		return RL78_AFE_OK;

	stream_stop();
	return RL78_AFE_FRONT_END_FAILED;
}

static enum rl78_afe_result stop(void)
{
	server.is_button_started = false;
	stream_stop();
	follow_demand();
	return RL78_AFE_OK;
}

static enum rl78_afe_result get_status(struct link_reply *reply)
{
	fill_status(&reply->status);
	reply->header.length = sizeof(reply->status);
	return RL78_AFE_OK;
}

static enum rl78_afe_result read_block(struct link_exchange *exchange)
{
	struct rl78_afe_block *block = &exchange->reply.block;
	enum rl78_afe_result result =
		stream_read(&exchange->request.read, exchange->next_cycle, block);

	fill_status(&block->status);
	exchange->reply.header.length = RL78_AFE_BLOCK_BYTES(block->n_cycles);
	return result;
}

static uint8_t request_length(uint8_t command)
{
	if (command == RL78_AFE_SET_SETTINGS)
		return sizeof(struct rl78_afe_settings);
	return command == RL78_AFE_READ ? sizeof(struct rl78_afe_read) : 0;
}

static enum rl78_afe_result obey(struct link_exchange *exchange)
{
	const struct link_request *request = &exchange->request;
	uint8_t command = request->header.command;

	if (!server.is_greeted && command != RL78_AFE_HELLO)
		return RL78_AFE_WAS_RESET;
	if (command < RL78_AFE_HELLO || command > RL78_AFE_READ)
		return RL78_AFE_BAD_COMMAND;
	if (request->header.length != request_length(command))
		return RL78_AFE_BAD_LENGTH;

	switch (command) {
	case RL78_AFE_HELLO:
		return hello(&exchange->reply);
	case RL78_AFE_GET_SETTINGS:
		return reply_with(&exchange->reply, sampling_settings(),
				  sizeof(struct rl78_afe_settings));
	case RL78_AFE_SET_SETTINGS:
		return set_settings(&request->settings);
	case RL78_AFE_START:
		return start();
	case RL78_AFE_STOP:
		return stop();
	case RL78_AFE_GET_STATUS:
		return get_status(&exchange->reply);
	default:
		return read_block(exchange);
	}
}

void server_serve(void)
{
	struct link_exchange *exchange = link_receive();

	if (exchange)
		link_reply(obey(exchange));
}
