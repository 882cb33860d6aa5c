// SPDX-License-Identifier: MIT
/* Clocks, pins, interrupts, the watchdog and sleep. */

#include "firmware/h1d/h1d.h"

static void init_clocks(void)
{
	io_write8(CMC, CMC_PINS_ARE_PORTS);
	io_write8(CSC, CSC_ONLY_ON_CHIP);
	io_write8(CKC, CKC_ON_CHIP);

	io_set(TAU0EN);
	io_write16(TPS0, TIMER_PRESCALER_SHIFT);
	io_write16(TOE0, 0);
}

static void init_pins(void)
{
	io_write8(PIOR0, 0);
	io_write8(PIOR1, 0);
	io_write8(PIOR3, 0);
	io_write8(PU(0), PULL_UPS_0);
	io_write8(PU(1), PULL_UPS_1);
	io_write8(PU(3), PULL_UPS_3);
	io_write8(PU(5), PULL_UPS_5);
	io_write8(PU(7), PULL_UPS_7);
}

/* Every handler has the same priority, whatever that is, and none enables interrupts. */
static void init_interrupts(void)
{
	io_write8(MK(IF0L), 0xff);
	io_write8(MK(IF0H), 0xff);
	io_write8(MK(IF1L), 0xff);
	io_write8(MK(IF1H), 0xff);
	io_write8(MK(IF2L), 0xff);
	io_write8(MK(IF2H), 0xff);

	io_write8(EGP0, EDGE_INTP4);
	io_write8(EGN0, EDGE_INTP0);

	io_clear(INTWDTI);
	irq_unmask(INTWDTI);
}

void system_init(void)
{
	cpu_disable_interrupts();
	init_clocks();
	init_pins();
	init_interrupts();
}

void board_lock(void)
{
	cpu_disable_interrupts();
}

void board_unlock(void)
{
	cpu_enable_interrupts();
}

/* A falling chip select matters only here: the serial channel needs its clock back. */
static void stop_unless_selected(void)
{
	io_set(EGN4);
	if (spi_is_selected())
		cpu_halt();
	else
		cpu_stop();
	io_clear(EGN4);
}

/* Interrupts stay off until after the sleep, so one that came since the core's answer ends it. */
void system_sleep(enum afe_sleep allowed)
{
	if (allowed == AFE_MAY_STOP)
		stop_unless_selected();
	else if (allowed == AFE_MAY_HALT)
		cpu_halt();
	cpu_enable_interrupts();
}

void system_feed_watchdog(void)
{
	io_write8(WDTE, WDTE_RESTART);
}

/* Waking is all that it is for: the main loop decides whether to feed the watchdog. */
void on_watchdog_warning(void)
{
}

/* The host recovers from a reset, but not from a chip in an unknown state. */
void on_unexpected(void)
{
	io_write8(WDTE, WDTE_WRONG_KEY);
}
