// SPDX-License-Identifier: MIT
/* Subscribes to every signal on the system bus, as any user may, and prints those that arrive. */

#include <err.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-bus.h>

#include "common/macro.h"

static int print_signal(sd_bus_message *message, _unused_ void *data, _unused_ sd_bus_error *error)
{
	printf("%s %s\n", sd_bus_message_get_path(message), sd_bus_message_get_member(message));
	return 0;
}

int main(void)
{
	sd_bus *bus;
	int r = sd_bus_open_system(&bus);

	setlinebuf(stdout);
	if (r >= 0)
		r = sd_bus_add_match(bus, NULL, "type='signal'", print_signal, NULL);
	if (r >= 0)
		puts("ready");
	while (r >= 0) {
		r = sd_bus_process(bus, NULL);
		if (r == 0)
			r = sd_bus_wait(bus, UINT64_MAX);
	}
	errx(EXIT_FAILURE, "%s", strerror(-r));
}
