// SPDX-License-Identifier: MIT
/* What each register holds after a reset, and what may be written to it. */

#include "internal.h"

struct description {
	uint8_t writable;
	uint8_t fixed; /* what the other bits must be written as */
	uint8_t reset;
	bool unknown; /* the reset value is then the least helpful one */
};

static const struct description DESCRIPTIONS[N_REGISTERS] = {
	[MAIN_CTRL_0] = { 0x8b, 0x00, 0x03, true },
	[MAIN_CTRL_1] = { 0x0f, 0x00, 0x01, true },
	[PS_LED_CURR] = { 0xff, 0x00, 0xff, true },
	[PS_LED_CURR + 1] = { 0x03, 0x00, 0x03, true },
	[PS_CAN_PULSES] = { 0x78, 0x02, 0x6d, true },
	[PS_PWIDTH_PERIOD] = { 0x37, 0x00, 0x37, true },
	[PS_CAN_DIG] = { 0xff, 0x00, 0xff, true },
	[PS_CAN_DIG + 1] = { 0xff, 0x00, 0xff, true },
	[PS_MOV_AVG_HYS] = { 0xff, 0x00, 0xff, true },
	[PS_THRES_UP] = { 0xff, 0x00, 0x00, true },
	[PS_THRES_UP + 1] = { 0xff, 0x00, 0x00, true },
	[PS_THRES_LOW] = { 0xff, 0x00, 0xff, true },
	[PS_THRES_LOW + 1] = { 0xff, 0x00, 0xff, true },
	[LS_RES_PERIOD] = { 0x77, 0x00, 0x22, false },
	[LS_GAIN] = { 0x03, 0x00, 0x01, false },
	[LS_THRES_UP] = { 0xff, 0x00, 0xff, false },
	[LS_THRES_UP + 1] = { 0xff, 0x00, 0xff, false },
	[LS_THRES_UP + 2] = { 0x0f, 0x00, 0x0f, false },
	[LS_THRES_LOW] = { 0xff, 0x00, 0x00, false },
	[LS_THRES_LOW + 1] = { 0xff, 0x00, 0x00, false },
	[LS_THRES_LOW + 2] = { 0x0f, 0x00, 0x00, false },
	[LS_THRES_VAR] = { 0x07, 0x00, 0x00, false },
	[INT_CFG_0] = { 0x33, 0x00, 0x33, true },
	[INT_CFG_1] = { 0x33, 0x00, 0x33, true },
	[INT_PST] = { 0xff, 0x00, 0xff, true },
	[PPG_PS_GAIN] = { 0x30, 0x09, 0x39, true },
	[PPG_PS_CFG] = { 0x48, 0x00, 0x48, true },
	[PPG_IRLED_CURR] = { 0xff, 0x00, 0x00, false },
	[PPG_IRLED_CURR + 1] = { 0x03, 0x00, 0x00, false },
	[PPG_RLED_CURR] = { 0xff, 0x00, 0x00, false },
	[PPG_RLED_CURR + 1] = { 0x01, 0x00, 0x00, false },
	[PPG_CAN_ANA] = { 0x05, 0x00, 0x00, false },
	[PPG_AVG] = { 0x70, 0x0a, 0x0a, false },
	[PPG_PWIDTH_PERIOD] = { 0x77, 0x00, 0x42, false },
	[FIFO_CFG] = { 0x1f, 0x00, 0x00, false },
	[FIFO_WR_PTR] = { 0x1f, 0x00, 0x00, false },
	[FIFO_RD_PTR] = { 0x1f, 0x00, 0x00, false },
	[FIFO_OVF_CNT] = { 0x0f, 0x00, 0x00, false },
};

void registers_reset(struct ob1203 *chip)
{
	for (unsigned address = 0; address < N_REGISTERS; address++) {
		chip->state.registers[address] = DESCRIPTIONS[address].reset;
		chip->state.unknown[address] = DESCRIPTIONS[address].unknown;
	}
	chip->state.registers[STATUS_1] = STATUS_1_LED_DRIVER;
}

void registers_write(struct ob1203 *chip, unsigned address, uint8_t value)
{
	const struct description *description = &DESCRIPTIONS[address];

	/* The vendor zeroes these two; what other values mean is unknown. */
	if ((address == DIG_LED1_TRIM || address == DIG_LED2_TRIM) && value == 0)
		return;
	if (!description->writable) {
		violate(&chip->violations, "wrote 0x%02x to 0x%02x, which is not writable", value,
			address);
		return;
	}
	if ((value & ~description->writable) != description->fixed)
		violate(&chip->violations, "wrote 0x%02x to 0x%02x, whose fixed bits are 0x%02x",
			value, address, description->fixed);

	chip->state.registers[address] = value;
	chip->state.unknown[address] = false;

	if (address >= FIFO_WR_PTR && measures_ppg(chip))
		violate(&chip->violations, "wrote FIFO register 0x%02x while measuring", address);
	if (address == FIFO_WR_PTR || address == FIFO_RD_PTR)
		fifo_follow_pointers(chip);
}
