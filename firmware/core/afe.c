// SPDX-License-Identifier: MIT
/*
 * Why there are no races: the interrupts do not nest, and the main loop touches what it shares
 * with them only between board_lock() and board_unlock(). Two things are too large for that. The
 * SPI buffers change owner instead (link.h), and the queue is copied first and checked afterwards.
 * The interrupts only store and count; CRCs, commands and chains all run in the main loop.
 */
#include "firmware/core/afe.h"

#include "firmware/core/button.h"
#include "firmware/core/link.h"
#include "firmware/core/queue.h"
#include "firmware/core/sampling.h"
#include "firmware/core/sequencer.h"
#include "firmware/core/server.h"
#include "firmware/core/stream.h"

void afe_init(void)
{
	queue_init();
	stream_init();
	button_init();
	sampling_init();
	link_init();
	server_init();
}

void afe_scan_done(void)
{
	sequencer_end_cycle();
	stream_cycle_queued();
}

void afe_work(void)
{
	uint8_t event = button_take_event();

	if (event != RL78_AFE_NO_EVENT)
		server_obey_button(event);
	server_serve();
	sampling_work();
}

enum afe_sleep afe_allowed_sleep(void)
{
	if (link_has_request() || button_has_event() || sampling_has_work())
		return AFE_STAY_AWAKE;
	return sampling_is_on() || button_needs_timer() ? AFE_MAY_HALT : AFE_MAY_STOP;
}

bool afe_may_feed_watchdog(void)
{
	return sampling_take_progress();
}
