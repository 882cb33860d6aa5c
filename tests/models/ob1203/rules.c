// SPDX-License-Identifier: MIT
/* The settings that the chip forbids, or whose effect no source describes. */

#include "internal.h"

#define MAX_AVERAGING_CODE 5
#define MAX_PULSES_CODE 5

static void forbid(struct ob1203 *chip, bool condition, const char *what)
{
	if (condition)
		violate(&chip->violations, "running with %s", what);
}

static void depend_on(struct ob1203 *chip, unsigned first, unsigned last)
{
	for (unsigned address = first; address <= last; address++)
		if (chip->state.unknown[address])
			violate(&chip->violations, "running on the unknown reset value of 0x%02x",
				address);
}

static bool ppg_timing_is_legal(const struct ob1203 *chip)
{
	/* The shortest period code for pulses of 130, 247, 481 and 949 us. */
	static const unsigned ONE_LED[] = { 0, 1, 2, 4 };
	static const unsigned TWO_LEDS[] = { 1, 2, 4, 5 };
	static const unsigned FIRST_WIDTH_CODE = 3;
	const unsigned *shortest = chip->state.mode == MODE_PPG2 ? TWO_LEDS : ONE_LED;
	unsigned width = field(chip, PPG_PWIDTH_PERIOD, PPG_PWIDTH) - FIRST_WIDTH_CODE;

	return width < ARRAY_SIZE(ONE_LED) &&
	       field(chip, PPG_PWIDTH_PERIOD, PERIOD) >= shortest[width];
}

static void check_ppg(struct ob1203 *chip)
{
	depend_on(chip, MAIN_CTRL_0, MAIN_CTRL_0);
	depend_on(chip, INT_CFG_1, INT_CFG_1);
	depend_on(chip, PPG_PS_GAIN, PPG_PS_CFG);

	forbid(chip, chip->state.light_is_on, "both the light sensor and PPG");
	forbid(chip, !ppg_timing_is_legal(chip), "an illegal PPG pulse width and period");
	forbid(chip, field(chip, PPG_AVG, PPG_AVG_COUNT) > MAX_AVERAGING_CODE, "unknown averaging");
	forbid(chip, field(chip, INT_CFG_1, INT_CFG_1_PS_LOGIC), "logic output during PPG");
	forbid(chip, field(chip, PPG_PS_CFG, PPG_PS_CFG_FLIP),
	       "flipped LEDs, whose current registers are unknown");
	forbid(chip,
	       chip->state.mode == MODE_PPG2 && field(chip, FIFO_CFG, FIFO_CFG_FREE_WORDS) % 2,
	       "an odd almost-full level in PPG2");
}

static void check_proximity(struct ob1203 *chip)
{
	static const unsigned WIDTH_71_US = 2;
	unsigned pulses = field(chip, PS_CAN_PULSES, PS_CAN_PULSES_COUNT);
	unsigned width = field(chip, PS_PWIDTH_PERIOD, PS_PWIDTH);
	unsigned period = field(chip, PS_PWIDTH_PERIOD, PERIOD);

	depend_on(chip, PS_LED_CURR, PS_MOV_AVG_HYS);
	depend_on(chip, INT_CFG_1, INT_CFG_1);
	depend_on(chip, PPG_PS_GAIN, PPG_PS_CFG);
	if (field(chip, INT_CFG_1, INT_CFG_1_PS)) {
		depend_on(chip, PS_THRES_UP, PS_THRES_LOW + 1);
		depend_on(chip, INT_PST, INT_PST);
	}

	forbid(chip, pulses > MAX_PULSES_CODE || width > WIDTH_71_US, "unknown proximity pulses");
	/* Each period code doubles the pulses that fit; the widest pulse halves them. */
	forbid(chip, pulses + (width == WIDTH_71_US) >= MAX_PULSES_CODE + period,
	       "more proximity pulses than fit the period");
}

static void check_light(struct ob1203 *chip)
{
	static const double SHORTEST_PERIOD_MS[] = { 500, 200, 100, 50, 25, 25 };
	static const unsigned UNKNOWN_PERIOD = 7, UNKNOWN_GAIN = 3, FIRST_COLOUR_SOURCE = 2;
	unsigned resolution = field(chip, LS_RES_PERIOD, LS_RES);

	depend_on(chip, INT_CFG_0, INT_CFG_0);
	if (field(chip, INT_CFG_0, INT_CFG_0_LS)) {
		depend_on(chip, INT_PST, INT_PST);
		forbid(chip,
		       field(chip, INT_CFG_0, INT_CFG_0_SOURCE) >= FIRST_COLOUR_SOURCE &&
			       !field(chip, MAIN_CTRL_0, MAIN_CTRL_0_COLOUR),
		       "a colour interrupt outside colour mode");
	}

	forbid(chip, chip->state.registers[LS_GAIN] == UNKNOWN_GAIN, "an unknown light gain");
	forbid(chip,
	       resolution >= ARRAY_SIZE(SHORTEST_PERIOD_MS) ||
		       field(chip, LS_RES_PERIOD, PERIOD) == UNKNOWN_PERIOD ||
		       light_period_ms(chip) < SHORTEST_PERIOD_MS[resolution],
	       "an illegal light resolution and period");
}

void rules_check(struct ob1203 *chip)
{
	const struct ob1203_state *state = &chip->state;

	forbid(chip, state->mode == MODE_UNKNOWN, "mode 3");
	if (measures_ppg(chip))
		check_ppg(chip);
	/* What a reset left running is not the driver's doing. */
	if (state->mode == MODE_PROXIMITY && !state->unknown[MAIN_CTRL_1])
		check_proximity(chip);
	if (state->light_is_on && !state->unknown[MAIN_CTRL_0])
		check_light(chip);
}
