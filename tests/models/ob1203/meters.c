// SPDX-License-Identifier: MIT
/* The proximity sensor and the light sensor. */

#include <math.h>

#include "internal.h"

#define PROXIMITY_FULL_SCALE 0xffff
#define LIGHT_MASK 0xfffff
#define LIGHT_JUNK_BITS 0xa00000

/* Invented: counts for each mA and pulse, so that the vendor's settings detect a finger. */
static const double FINGER_RETURN = 90;
static const double HOUSING_RETURN = 1;

enum {
	CLEAR,
	GREEN,
	BLUE,
	RED
};

static void store(struct ob1203 *chip, unsigned address, uint32_t value, unsigned n_bytes)
{
	for (unsigned i = 0; i < n_bytes; i++)
		chip->state.registers[address + i] = value >> (8 * i);
}

/* A persistence of n takes n + 1 results, the slower of the two readings that sources allow. */
static bool persists(struct ob1203_meter *meter, bool outside, unsigned persistence)
{
	meter->n_outside = outside ? meter->n_outside + 1 : 0;
	return meter->n_outside > persistence;
}

static double proximity_period_ms(const struct ob1203 *chip)
{
	return 3.125 * (1 << field(chip, PS_PWIDTH_PERIOD, PERIOD));
}

static uint32_t proximity_result(struct ob1203 *chip)
{
	double counts = (chip->optics->contact ? FINGER_RETURN : HOUSING_RETURN) * LED_MA_PER_CODE *
			wide_value(chip, PS_LED_CURR, 2) * ob1203_exposure(chip).gain *
			(1 << field(chip, PS_CAN_PULSES, PS_CAN_PULSES_COUNT));
	uint32_t previous = chip->state.proximity.previous, result;

	if (chip->forced_proximity >= 0)
		counts = chip->forced_proximity;
	counts -= field(chip, PS_CAN_PULSES, PS_CAN_PULSES_CANCEL) * (PROXIMITY_FULL_SCALE / 2.0);
	counts = fmin(counts, PROXIMITY_FULL_SCALE) - wide_value(chip, PS_CAN_DIG, 2);
	result = chip->state.proximity.previous = fmax(counts, 0);
	return field(chip, PS_MOV_AVG_HYS, PS_MOV_AVG) ? (result + previous) / 2 : result;
}

static void measure_proximity(struct ob1203 *chip)
{
	uint8_t *status = &chip->state.registers[STATUS_1];
	uint32_t result = proximity_result(chip);
	uint32_t hysteresis = 2 * field(chip, PS_MOV_AVG_HYS, PS_HYS);
	bool above = result > wide_value(chip, PS_THRES_UP, 2);
	bool below = result + hysteresis < wide_value(chip, PS_THRES_LOW, 2);

	store(chip, PS_DATA, result, 2);
	*status |= STATUS_1_PS_DATA;
	if (!persists(&chip->state.proximity, above || below, field(chip, INT_PST, INT_PST_PS)))
		return;
	*status = (*status & ~STATUS_1_PS_NEAR) | (above ? STATUS_1_PS_NEAR : 0);
	if (field(chip, INT_CFG_1, INT_CFG_1_PS))
		*status |= STATUS_1_PS_INT;
}

double light_period_ms(const struct ob1203 *chip)
{
	static const double PERIOD_MS[] = { 25, 50, 100, 200, 500, 1000, 2000, 2000 };

	return PERIOD_MS[field(chip, LS_RES_PERIOD, PERIOD)];
}

static uint32_t light_result(const struct ob1203 *chip, unsigned channel)
{
	static const int BITS[] = { 20, 19, 18, 17, 16, 13, 13, 13 };
	static const int GAIN[] = { 1, 3, 6, 6 };
	int bits = BITS[field(chip, LS_RES_PERIOD, LS_RES)];
	double counts = ldexp(chip->light[channel], bits - 18) * GAIN[field(chip, LS_GAIN, 0x03)];

	if ((channel == BLUE || channel == RED) && !field(chip, MAIN_CTRL_0, MAIN_CTRL_0_COLOUR))
		return 0;
	return fmin(counts, (1 << bits) - 1);
}

static bool light_is_outside(struct ob1203 *chip)
{
	static const unsigned SOURCE[] = { CLEAR, GREEN, RED, BLUE };
	uint32_t result = light_result(chip, SOURCE[field(chip, INT_CFG_0, INT_CFG_0_SOURCE)]);
	int change = abs((int)result - (int)chip->state.light.previous);

	chip->state.light.previous = result;
	if (field(chip, INT_CFG_0, INT_CFG_0_VARIATION))
		return change >= 8 << field(chip, LS_THRES_VAR, 0x07);
	return result > (wide_value(chip, LS_THRES_UP, 3) & LIGHT_MASK) ||
	       result < (wide_value(chip, LS_THRES_LOW, 3) & LIGHT_MASK);
}

static void measure_light(struct ob1203 *chip)
{
	uint8_t *status = &chip->state.registers[STATUS_0];

	for (unsigned i = 0; i < LIGHT_CHANNELS; i++)
		store(chip, LS_DATA + 3 * i, light_result(chip, i) | LIGHT_JUNK_BITS, 3);
	*status |= STATUS_0_LS_DATA;
	if (persists(&chip->state.light, light_is_outside(chip),
		     field(chip, INT_PST, INT_PST_LS)) &&
	    field(chip, INT_CFG_0, INT_CFG_0_LS))
		*status |= STATUS_0_LS_INT;
}

/* The first result takes a whole period; until then the registers hold an old one. */
static void start(struct ob1203 *chip, struct ob1203_meter *meter, double period_ms)
{
	*meter = (struct ob1203_meter){ .due_ns = chip->now_ns + chip_time_ns(chip, period_ms) };
}

void proximity_start(struct ob1203 *chip)
{
	start(chip, &chip->state.proximity, proximity_period_ms(chip));
}

void light_start(struct ob1203 *chip)
{
	start(chip, &chip->state.light, light_period_ms(chip));
}

static bool take_turn(struct ob1203 *chip, struct ob1203_meter *meter, double period_ms)
{
	if (meter->due_ns > chip->now_ns)
		return false;
	meter->due_ns += chip_time_ns(chip, period_ms);
	return true;
}

static bool sleeps(const struct ob1203 *chip, unsigned control, unsigned status, unsigned flag)
{
	return field(chip, control, MAIN_CTRL_SLEEP_AFTER_INT) && field(chip, status, flag);
}

uint64_t meters_advance(struct ob1203 *chip)
{
	struct ob1203_state *state = &chip->state;
	uint64_t due_ns = NEVER;

	if (state->mode == MODE_PROXIMITY) {
		while (take_turn(chip, &state->proximity, proximity_period_ms(chip)))
			if (!sleeps(chip, MAIN_CTRL_1, STATUS_1, STATUS_1_PS_INT))
				measure_proximity(chip);
		due_ns = state->proximity.due_ns;
	}
	if (state->light_is_on && !measures_ppg(chip)) {
		while (take_turn(chip, &state->light, light_period_ms(chip)))
			if (!sleeps(chip, MAIN_CTRL_0, STATUS_0, STATUS_0_LS_INT))
				measure_light(chip);
		due_ns = MIN(due_ns, state->light.due_ns);
	}
	return due_ns;
}
