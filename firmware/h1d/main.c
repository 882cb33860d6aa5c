// SPDX-License-Identifier: MIT
#include "firmware/h1d/h1d.h"

int main(void)
{
	system_init();
	drive_init();
	button_timer_init();
	spi_init();
	afe_init();

	/* Only now is the core ready to be interrupted. */
	button_listen();
	spi_listen();
	cpu_enable_interrupts();

	for (;;) {
		afe_work();
		if (afe_may_feed_watchdog())
			system_feed_watchdog();
		board_lock();
		system_sleep(afe_allowed_sleep());
	}
}
