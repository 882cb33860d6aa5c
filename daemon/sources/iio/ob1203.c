// SPDX-License-Identifier: MIT
#include <math.h>

#include "daemon/sources/iio/control.h"
#include "daemon/sources/iio/front-end.h"

static const double DEFAULT_RATE_HZ = 100;

static int set_led(const struct device *device, const char *key, const char *channel,
		   double current_ma, struct vitals_error *error)
{
	struct control led = { key, { channel, "raw", true }, 0 };
	int r = device_read_number(device, (struct attribute){ channel, "scale", true }, &led.step);

	if (r < 0)
		return device_fail(device, r, "read the LED scale of", error);
	return control_set(device, led, current_ma, error);
}

static int set_timing(const struct device *device, double rate_hz, double oversampling,
		      struct vitals_error *error)
{
	static const struct control OVERSAMPLING = { .key = "iio.oversampling",
						     .attribute.name = "oversampling_ratio" };
	/* The rate goes first: it decides which ratios there are. */
	int r = control_set_rate(device, rate_hz, error);
	double least, most;

	if (r < 0)
		return r;
	/* Unless the user chose, the most that it offers, for the least noise. */
	control_range(device, OVERSAMPLING.attribute, &least, &most);
	return control_set(device, OVERSAMPLING, isnan(oversampling) ? most : oversampling, error);
}

static int set_up(const struct device *device, const struct source_config *config,
		  struct plan *plan, struct vitals_error *error)
{
	static const struct control GAIN = {
		.key = "iio.gain", .attribute = { "intensity_ir", "hardwaregain", false }
	};

	*plan = (struct plan){
		.rate_hz = isnan(config->iio.rate_hz) ? DEFAULT_RATE_HZ : config->iio.rate_hz,
		.signals = { { "intensity_red", VITALS_ROLE_RED, 1, EVERY_SLOT },
			     { "intensity_ir", VITALS_ROLE_IR, 1, EVERY_SLOT } },
		.n_signals = 2,
		.counter = "count0",
		.round_length = 1,
		.defaults = OB1203_DEFAULTS,
	};

	int r = set_timing(device, plan->rate_hz, config->iio.oversampling, error);

	if (r >= 0)
		r = set_led(device, "led.red_ma", "current1", config->led.red_ma, error);
	if (r >= 0)
		r = set_led(device, "led.ir_ma", "current0", config->led.ir_ma, error);
	return r < 0 ? r : control_set(device, GAIN, config->iio.gain, error);
}

const struct front_end ob1203_front_end = { .name = "ob1203", .set_up = set_up };
