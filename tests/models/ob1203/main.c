// SPDX-License-Identifier: MIT
/* ob1203-model: serves the chip through the bridge. */

#include <err.h>
#include <math.h>
#include <string.h>

#include "chip.h"
#include "tests/models/common/finger.h"
#include "tests/models/common/server.h"

#define I2C_ADDRESS 0x53

struct bench {
	struct ob1203 chip;
	struct finger finger;
};

static int query(struct bench *bench, struct request *request)
{
	static const char *const MODES[] = { "standby", "proximity", "ppg1", "ppg2", "unknown" };
	const struct ob1203 *chip = &bench->chip;

	if (request_is(request, "register COUNT") && request->number[0] < N_REGISTERS)
		return reply(request, "0x%02x", chip->state.registers[(int)request->number[0]]);
	if (request_is(request, "get mode"))
		return reply(request, "%s", MODES[chip->state.mode]);
	if (request_is(request, "get light"))
		return reply(request, "%s", chip->state.light_is_on ? "on" : "off");
	if (request_is(request, "get rate"))
		return reply(request, "%g", ob1203_exposure(chip).rate_hz);
	if (request_is(request, "get ir_ma"))
		return reply(request, "%.1f", ob1203_exposure(chip).ir_ma);
	if (request_is(request, "get red_ma"))
		return reply(request, "%.1f", ob1203_exposure(chip).red_ma);
	if (request_is(request, "get lost"))
		return reply(request, "%u", chip->n_lost_words);
	if (request_is(request, "get fifo_reads"))
		return reply(request, "%u", chip->n_fifo_reads);
	if (request_is(request, "get resets"))
		return reply(request, "%u", chip->n_resets);
	return finger_command(&bench->finger, request);
}

static int command(void *state, struct request *request)
{
	struct bench *bench = state;
	struct ob1203 *chip = &bench->chip;
	const double *number = request->number;

	if (request_is(request, "power on"))
		ob1203_set_power(chip, true);
	else if (request_is(request, "power off"))
		ob1203_set_power(chip, false);
	else if (request_is(request, "cut COUNT"))
		chip->cut_after_bytes = number[0];
	else if (request_is(request, "clock NUMBER") && fabs(number[0]) <= MAX_CLOCK_ERROR_PPM)
		chip->clock_error_ppm = number[0];
	else if (request_is(request, "reset-ack COUNT"))
		chip->acknowledges_reset = number[0] != 0;
	else if (request_is(request, "proximity COUNT"))
		chip->forced_proximity = number[0];
	else if (request_is(request, "proximity auto"))
		chip->forced_proximity = -1;
	else if (request_is(request, "light COUNT COUNT COUNT COUNT COUNT"))
		memcpy(chip->light, number, sizeof(chip->light));
	else
		return query(bench, request);
	return 0;
}

static uint64_t advance(void *state, uint64_t now_ns, bool patient)
{
	return ob1203_advance(&((struct bench *)state)->chip, now_ns, patient);
}

static int transfer(void *state, struct bridge_transfer *request)
{
	return ob1203_transfer(&((struct bench *)state)->chip, request);
}

static bool interrupts(const void *state)
{
	return ob1203_interrupts(&((const struct bench *)state)->chip);
}

int main(int argc, char **argv)
{
	struct bench bench;
	struct model model = {
		.wiring = { .name = "ob1203",
			    .bus = BRIDGE_BUS_I2C,
			    .address = I2C_ADDRESS,
			    .has_irq = true },
		.violations = &bench.chip.violations,
		.state = &bench,
		.advance = advance,
		.transfer = transfer,
		.interrupts = interrupts,
		.command = command,
	};
	int status;

	if (finger_init(&bench.finger) < 0)
		errx(EXIT_FAILURE, "out of memory");
	ob1203_init(&bench.chip, &bench.finger.optics);
	status = model_serve(&model, argc, argv);
	finger_done(&bench.finger);
	return status;
}
