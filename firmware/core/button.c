// SPDX-License-Identifier: MIT
#include "firmware/core/button.h"

#include "firmware/core/afe.h"
#include "firmware/core/bytes.h"

enum {
	DEBOUNCE_TICKS = 3,
	/* A power of two. Even this many take longer than the main loop is ever away. */
	EVENTS = 4,
};

static struct {
	uint16_t long_press_ms, held_ms;
	uint8_t agreeing_ticks;
	bool is_timed, was_down, is_pressed, is_long;
	uint8_t events[EVENTS];
	uint8_t n_reported, n_taken;
} button;

void button_init(void)
{
	bytes_clear(&button, sizeof(button));
}

void button_set_long_press(uint16_t ms)
{
	board_lock();
	button.long_press_ms = ms;
	board_unlock();
}

static void report(uint8_t event)
{
	button.events[button.n_reported++ % EVENTS] = event;
}

static void run_timer(bool run)
{
	button.is_timed = run;
	button.agreeing_ticks = 0;
	board_run_button_timer(run);
}

void afe_button_edge(void)
{
	if (!button.is_timed)
		run_timer(true);
}

static void time_hold(void)
{
	button.held_ms += BOARD_BUTTON_TICK_MS;
	if (button.held_ms >= button.long_press_ms) {
		button.is_long = true;
		report(RL78_AFE_LONG_PRESS);
	}
}

void afe_button_tick(bool is_down)
{
	if (is_down != button.was_down)
		button.agreeing_ticks = 0;
	button.was_down = is_down;
	if (button.agreeing_ticks < DEBOUNCE_TICKS)
		button.agreeing_ticks++;

	if (button.is_pressed && is_down && !button.is_long)
		time_hold();
	if (button.agreeing_ticks < DEBOUNCE_TICKS)
		return;

	if (!is_down) {
		button.is_pressed = button.is_long = false;
		run_timer(false);
	} else if (!button.is_pressed) {
		button.is_pressed = true;
		button.held_ms = DEBOUNCE_TICKS * BOARD_BUTTON_TICK_MS;
		report(RL78_AFE_PRESS);
	}
}

bool button_has_event(void)
{
	return button.n_taken != button.n_reported;
}

uint8_t button_take_event(void)
{
	uint8_t event = RL78_AFE_NO_EVENT;

	board_lock();
	if (button_has_event())
		event = button.events[button.n_taken++ % EVENTS];
	board_unlock();
	return event;
}

bool button_needs_timer(void)
{
	return button.is_timed;
}
