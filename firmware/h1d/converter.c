// SPDX-License-Identifier: MIT
/* The analog supply, the PGA and the delta-sigma converter. */

#include "firmware/h1d/h1d.h"

/* clang-format off */
enum { FIRST_1, FIRST_2, FIRST_3, FIRST_4, FIRST_8 };
enum { SECOND_1, SECOND_2, SECOND_4, SECOND_8 };
/* clang-format on */
#define GAINS(first, second) PGACTL0_GAINS(FIRST_##first, SECOND_##second)

/* RL78_AFE_GAIN_LIST. The first stage takes all that it can, since the second adds its noise. */
static const uint8_t GAIN_CODES[] = {
	GAINS(1, 1), GAINS(2, 1), GAINS(3, 1), GAINS(4, 1), GAINS(3, 2), GAINS(8, 1),
	GAINS(3, 4), GAINS(8, 2), GAINS(3, 8), GAINS(8, 4), GAINS(8, 8),
};
_Static_assert(sizeof(GAIN_CODES) == RL78_AFE_GAINS, "each gain needs a code");

static bool becomes_ready(uint8_t status)
{
	for (uint16_t polls = ANALOG_READY_POLLS; polls; polls--)
		if (io_read8(AFEPWD) & status)
			return true;
	return false;
}

static void set_up_inputs(void)
{
	io_write8(DSADMR, DSADMR_NORMAL_POWER | DSADMR_STARTED_BY_ELC);
	io_write8(DSADCTL, DSADCTL_ONE_SCAN | DSADCTL_SKIP_ALL);
	io_write8(PGACTL(LIGHT_MULTIPLEXER, 1), PGA0CTL1_DIFFERENTIAL | PGACTL1_NO_OFFSET);
	io_write8(PGACTL(LIGHT_MULTIPLEXER, 2), PGACTL2_ONE_CONVERSION);
	io_write8(PGACTL(LIGHT_MULTIPLEXER, 3), PGACTL3_NO_AVERAGING);
	io_write8(PGACTL(ECG_MULTIPLEXER, 1), PGA3CTL1_EXTERNAL_DIFFERENTIAL | PGACTL1_NO_OFFSET);
	io_write8(PGACTL(ECG_MULTIPLEXER, 2), PGACTL2_ONE_CONVERSION);
	io_write8(PGACTL(ECG_MULTIPLEXER, 3), PGACTL3_NO_AVERAGING);
	io_write8(PGABOD, PGABOD_SETTING);
}

bool converter_power_up(void)
{
	io_set(AFEEN);
	io_set(AFEPON);
	if (!becomes_ready(AFEPWD_AFESTAT))
		return false;

	io_set(PGAEN);
	io_write8(DSADMR, DSADMR_NORMAL_POWER);
	io_write8(AFECKS, AFECKS_4_MHZ);
	io_write8(VSBIAS, VSBIAS_LEVEL);
	io_set(PGAPON);
	if (!becomes_ready(AFEPWD_PGASTAT))
		return false;

	set_up_inputs();
	return true;
}

void converter_power_down(void)
{
	io_clear(PGAPON);
	io_clear(PGAEN);
	io_write8(AFEPWS, 0);
	io_clear(AFEEN);
}

static uint8_t ctl0_of(const struct board_conversion *input)
{
	return PGACTL0_OVERSAMPLING(input->oversampling) | GAIN_CODES[input->gain];
}

void converter_arm(const struct board_conversion inputs[BOARD_INPUTS])
{
	uint8_t control = DSADCTL_ONE_SCAN | DSADCTL_SKIP_ALL;

	io_clear(DSADST);
	if (inputs[BOARD_LIGHT].is_enabled) {
		io_write8(PGACTL(LIGHT_MULTIPLEXER, 0), ctl0_of(&inputs[BOARD_LIGHT]));
		control &= ~(1 << LIGHT_MULTIPLEXER);
	}
	if (inputs[BOARD_ECG].is_enabled) {
		io_write8(PGACTL(ECG_MULTIPLEXER, 0), ctl0_of(&inputs[BOARD_ECG]));
		control &= ~(1 << ECG_MULTIPLEXER);
	}
	io_write8(DSADCTL, control);
	io_set(DSADST);
}
