// SPDX-License-Identifier: MIT
/* Prints the pulse rate each second, from 100 optical samples a second on standard input. */
#include <stdio.h>
#include <vitals/monitor.h>

int main(void)
{
	const enum vitals_role role = VITALS_ROLE_PPG;
	struct vitals_monitor *monitor;
	struct vitals_error error;
	float sample;

	if (vitals_monitor_new(&monitor, 100, &role, 1, NULL, &error) < 0) {
		fprintf(stderr, "%s\n", error.message);
		return 1;
	}
	for (long n = 1; scanf("%f", &sample) == 1; n++) {
		vitals_monitor_push(monitor, &sample, 1);
		if (n % 100 != 0)
			continue;

		struct vitals_reading pulse = vitals_monitor_read(monitor, VITALS_PULSE_RATE);

		if (pulse.status == VITALS_STATUS_OK)
			printf("%.0f a minute\n", pulse.value);
		else
			puts(vitals_status_sentence(pulse.status));
	}
	vitals_monitor_free(monitor);
}
