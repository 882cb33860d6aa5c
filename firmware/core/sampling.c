// SPDX-License-Identifier: MIT
#include "firmware/core/sampling.h"

#include "firmware/core/board.h"
#include "firmware/core/button.h"
#include "firmware/core/bytes.h"
#include "firmware/core/queue.h"
#include "firmware/core/readings.h"
#include "firmware/core/sequencer.h"
#include "firmware/core/settings.h"
#include "firmware/core/stream.h"

static struct rl78_afe_settings settings;
static uint32_t unprocessed;
static bool is_on, has_progressed;

void sampling_init(void)
{
	is_on = false;
	readings_stop();
	sampling_configure(&default_settings);
}

const struct rl78_afe_settings *sampling_settings(void)
{
	return &settings;
}

void sampling_configure(const struct rl78_afe_settings *wanted)
{
	bool was_on = is_on;

	if (!settings_sample_alike(&settings, wanted))
		sampling_run(false);

	board_lock();
	settings = *wanted;
	board_unlock();
	stream_set_watermark(settings.watermark);
	button_set_long_press(get_le16(settings.long_press_ms));
	sampling_run(was_on);
}

static void restart_readings(void)
{
	readings_start(&settings);
	board_lock();
	unprocessed = queue_next();
	board_unlock();
}

void sampling_run(bool run)
{
	if (run == is_on)
		return;

	if (run) {
		restart_readings();
		is_on = has_progressed = sequencer_start(&settings);
	} else {
		board_stop_sampling();
		is_on = false;
	}
	if (!is_on)
		readings_stop();
}

bool sampling_is_on(void)
{
	return is_on;
}

bool sampling_has_work(void)
{
	return is_on && unprocessed != queue_next();
}

void sampling_work(void)
{
	struct rl78_afe_cycle cycle;

	board_lock();

	bool has_work = sampling_has_work();

	board_unlock();
	if (!has_work)
		return;

	if (queue_read(unprocessed++, &cycle, 1))
		readings_add(&cycle);
	else
		restart_readings();
	has_progressed = true;
}

bool sampling_take_progress(void)
{
	bool answer = has_progressed || !is_on;

	has_progressed = false;
	return answer;
}
