// SPDX-License-Identifier: MIT
#include "firmware/core/stream.h"

#include "firmware/core/board.h"
#include "firmware/core/bytes.h"
#include "firmware/core/queue.h"

/* Cycles go by the queue's numbers here. The host's are less by `origin`. */
static struct {
	uint32_t origin;
	uint32_t unacknowledged;
	uint32_t overflowed;

	/* The interrupt reads these, */
	uint32_t unsent;
	uint8_t watermark;
	bool is_on, has_news;
	/* and writes these. */
	bool is_pin_high, is_marked;
	uint32_t marked;
} stream;

static bool is_after(uint32_t a, uint32_t b)
{
	return (int32_t)(a - b) > 0;
}

static void set_pin(bool is_high)
{
	stream.is_pin_high = is_high;
	board_set_data_ready(is_high);
}

void stream_init(void)
{
	bytes_clear(&stream, sizeof(stream));
}

void stream_start(void)
{
	if (stream.is_on)
		return;

	board_lock();
	stream.origin = stream.unacknowledged = stream.unsent = queue_next();
	stream.is_on = true;
	/* Any news raises it again, with an edge that the host cannot have missed. */
	set_pin(false);
	board_unlock();
}

void stream_stop(void)
{
	board_lock();
	stream.is_on = stream.is_marked = false;
	set_pin(stream.has_news);
	board_unlock();
}

bool stream_is_on(void)
{
	return stream.is_on;
}

void stream_set_watermark(uint8_t cycles)
{
	board_lock();
	stream.watermark = cycles;
	board_unlock();
}

void stream_set_news(bool has_news)
{
	board_lock();
	stream.has_news = has_news;
	if (!stream.is_on)
		set_pin(has_news);
	board_unlock();
}

void stream_cycle_queued(void)
{
	if (!stream.is_on || stream.is_pin_high)
		return;

	uint32_t next = queue_next();

	if (stream.has_news || next - stream.unsent >= stream.watermark) {
		set_pin(true);
		stream.marked = next - 1;
		stream.is_marked = true;
	}
}

static void skip_overwritten(void)
{
	board_lock();

	uint32_t waiting = queue_next() - stream.unacknowledged;

	board_unlock();
	if (waiting > QUEUE_CYCLES) {
		stream.overflowed += waiting - QUEUE_CYCLES;
		stream.unacknowledged += waiting - QUEUE_CYCLES;
	}
}

/* If a scan overtakes the copy, the block is empty, and the pin soon rises again. */
static uint8_t copy_cycles(struct rl78_afe_cycle *cycles, uint8_t n, uint32_t next)
{
	skip_overwritten();

	uint32_t waiting = is_after(next, stream.unacknowledged) ? next - stream.unacknowledged : 0;

	if (n > RL78_AFE_MAX_BLOCK_CYCLES)
		n = RL78_AFE_MAX_BLOCK_CYCLES;
	return queue_read(stream.unacknowledged, cycles, n < waiting ? n : waiting);
}

static void fill_block(struct rl78_afe_block *block, uint8_t max_cycles, uint32_t next)
{
	block->n_cycles = copy_cycles(block->cycles, max_cycles, next);

	uint32_t end = stream.unacknowledged + block->n_cycles;

	board_lock();
	if (is_after(end, stream.unsent))
		stream.unsent = end;
	set_pin(false);
	block->is_marked = stream.is_marked;

	uint32_t marked = stream.marked;

	board_unlock();
	put_le32(block->first, stream.unacknowledged - stream.origin);
	put_le32(block->next, next - stream.origin);
	put_le32(block->marked, block->is_marked ? marked - stream.origin : 0);
}

enum rl78_afe_result stream_read(const struct rl78_afe_read *request, uint32_t next,
				 struct rl78_afe_block *block)
{
	uint32_t wanted = get_le32(request->sequence) + stream.origin;

	if (stream.is_on && is_after(wanted, stream.unsent))
		return RL78_AFE_BAD_SEQUENCE;

	stream_set_news(false);
	if (!stream.is_on) {
		bytes_clear(block, RL78_AFE_BLOCK_BYTES(0));
		return RL78_AFE_OK;
	}
	if (is_after(wanted, stream.unacknowledged))
		stream.unacknowledged = wanted;
	fill_block(block, request->max_cycles, next);
	return RL78_AFE_OK;
}

uint32_t stream_overflowed_cycles(void)
{
	return stream.overflowed;
}
