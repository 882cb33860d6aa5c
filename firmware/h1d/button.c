// SPDX-License-Identifier: MIT
/* An edge wakes the chip; from then on the core polls the pin by a timer. */

#include "firmware/h1d/h1d.h"

#define TICK_COUNTS (BOARD_BUTTON_TICK_MS * 1000U * TIMER_COUNTS_PER_US)

static bool is_down(void)
{
	return !io_test(PIN_LEVEL(PIN_BUTTON));
}

static void await_tick(void)
{
	irq_mask(INTP0);
	io_write16(TS0, 1 << BUTTON_TIMER);
	irq_unmask(INTTM03);
}

void button_listen(void)
{
	io_write16(TT0, 1 << BUTTON_TIMER);
	irq_mask(INTTM03);
	io_clear(INTTM03);

	/* Forget the bounces, but not a press whose edge was among them. */
	io_clear(INTP0);
	if (is_down())
		io_set(INTP0);
	irq_unmask(INTP0);
}

void button_timer_init(void)
{
	io_write16(TMR0(BUTTON_TIMER), TMR_INTERVAL);
	io_write16(TDR0(BUTTON_TIMER), TICK_COUNTS - 1);
}

void board_run_button_timer(bool run)
{
	if (run)
		await_tick();
	else
		button_listen();
}

void on_button_edge(void)
{
	afe_button_edge();
}

void on_button_tick(void)
{
	afe_button_tick(is_down());
}
