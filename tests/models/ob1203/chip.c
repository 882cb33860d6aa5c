// SPDX-License-Identifier: MIT
/* The chip's power, reset, bus interface and interrupt pin. */

#include <errno.h>

#include "internal.h"

static void follow_controls(struct ob1203 *chip)
{
	struct ob1203_state *state = &chip->state;
	enum ob1203_mode before = state->mode;
	bool light_was_on = state->light_is_on;

	state->mode = MODE_STANDBY;
	if (field(chip, MAIN_CTRL_1, MAIN_CTRL_ENABLE))
		state->mode = MODE_PROXIMITY + field(chip, MAIN_CTRL_1, MAIN_CTRL_1_MODE);
	state->light_is_on = field(chip, MAIN_CTRL_0, MAIN_CTRL_ENABLE);

	if (state->mode != before && state->mode == MODE_PROXIMITY)
		proximity_start(chip);
	if (state->mode != before && measures_ppg(chip))
		ppg_start(chip);
	if (state->light_is_on && !light_was_on)
		light_start(chip);
}

static void reset(struct ob1203 *chip)
{
	chip->state = (struct ob1203_state){ 0 };
	registers_reset(chip);
	follow_controls(chip);
}

static void power_on(struct ob1203 *chip)
{
	chip->powered = true;
	reset(chip);
	chip->state.registers[STATUS_0] = STATUS_0_POWER_ON;
}

void ob1203_init(struct ob1203 *chip, struct optics *optics)
{
	*chip = (struct ob1203){
		.optics = optics,
		.light = { 5000, 4000, 3000, 2000, 100 },
		.forced_proximity = -1,
		.cut_after_bytes = -1,
	};
	power_on(chip);
}

void ob1203_set_power(struct ob1203 *chip, bool powered)
{
	if (!powered) {
		chip->powered = false;
		chip->state = (struct ob1203_state){ 0 };
	} else if (!chip->powered) {
		power_on(chip);
		chip->violations.excused = true;
	}
}

uint64_t ob1203_advance(struct ob1203 *chip, uint64_t now_ns, bool patient)
{
	uint64_t elapsed_ns = now_ns - chip->now_ns;

	chip->now_ns = now_ns;
	return measures_ppg(chip) ? ppg_advance(chip, elapsed_ns, patient) : meters_advance(chip);
}

bool ob1203_interrupts(const struct ob1203 *chip)
{
	unsigned status = chip->state.registers[STATUS_1];
	unsigned enabled = chip->state.registers[INT_CFG_1];

	if (field(chip, STATUS_0, STATUS_0_LS_INT) && field(chip, INT_CFG_0, INT_CFG_0_LS))
		return true;
	/* Logic output takes over the pin, and PPG interrupts are lost. */
	if (enabled & INT_CFG_1_PS_LOGIC)
		return enabled & INT_CFG_1_PS && status & STATUS_1_PS_NEAR;
	return (enabled & INT_CFG_1_PS && status & STATUS_1_PS_INT) ||
	       (enabled & INT_CFG_1_PPG_DATA && status & STATUS_1_PPG_DATA) ||
	       (enabled & INT_CFG_1_ALMOST_FULL && status & STATUS_1_ALMOST_FULL);
}

static bool covers(unsigned first, size_t length, unsigned address)
{
	return address >= first && address < first + length;
}

/* Reading a status register clears its interrupts. Any plausible read may consume other flags. */
static void consume_flags(struct ob1203 *chip, unsigned first, size_t length)
{
	uint8_t *registers = chip->state.registers;

	if (covers(first, length, STATUS_0)) {
		registers[STATUS_0] &= ~STATUS_0_LS_INT;
		chip->violations.excused = false;
	}
	if (covers(first, length, STATUS_1))
		registers[STATUS_1] &= ~(STATUS_1_PS_INT | STATUS_1_ALMOST_FULL);
	if (first <= STATUS_1) {
		registers[STATUS_0] &= ~(STATUS_0_POWER_ON | STATUS_0_LS_DATA);
		registers[STATUS_1] &= ~(STATUS_1_PPG_DATA | STATUS_1_PS_DATA);
	}
	if (covers(first, length, PS_DATA))
		registers[STATUS_1] &= ~STATUS_1_PS_DATA;
	if (first < TEMP_DATA && first + length > LS_DATA)
		registers[STATUS_0] &= ~STATUS_0_LS_DATA;
}

static int read_fifo(struct ob1203 *chip, uint8_t *data, size_t length)
{
	bool cut = chip->cut_after_bytes >= 0;

	if (cut)
		length = MIN(length, (size_t)chip->cut_after_bytes);
	chip->cut_after_bytes = -1;
	chip->n_fifo_reads++;

	fifo_check_alignment(chip, "began");
	for (size_t i = 0; i < length; i++)
		data[i] = fifo_read_byte(chip);
	if (cut)
		return -EIO;
	fifo_check_alignment(chip, "ended");
	return 0;
}

static int read_burst(struct ob1203 *chip, uint8_t *data, size_t length, bool repeated_start)
{
	struct ob1203_state *state = &chip->state;
	unsigned first = state->address;
	size_t n = 0;

	while (n < length && state->address != FIFO_DATA)
		data[n++] = state->registers[state->address++];
	if (n)
		consume_flags(chip, first, n);
	if (n == length)
		return 0;

	if (n)
		violate(&chip->violations, "a burst from 0x%02x ran into the FIFO", first);
	if (!repeated_start)
		violate(&chip->violations, "read the FIFO without a repeated START");
	return read_fifo(chip, data + n, length - n);
}

static void check_whole_currents(struct ob1203 *chip, unsigned first, size_t length)
{
	static const unsigned CURRENTS[] = { PS_LED_CURR, PPG_IRLED_CURR, PPG_RLED_CURR };

	for (size_t i = 0; i < ARRAY_SIZE(CURRENTS); i++)
		if (covers(first, length, CURRENTS[i]) != covers(first, length, CURRENTS[i] + 1))
			violate(&chip->violations, "wrote half of the LED current at 0x%02x",
				CURRENTS[i]);
}

static int software_reset(struct ob1203 *chip)
{
	reset(chip);
	chip->state.deaf_until_ns = chip->now_ns + RESET_NS;
	chip->violations.excused = false;
	chip->n_resets++;
	return chip->acknowledges_reset ? 0 : -EREMOTEIO;
}

static int write_burst(struct ob1203 *chip, const uint8_t *data, size_t length)
{
	struct ob1203_state *state = &chip->state;

	if (!length)
		return 0;
	state->address = data[0];
	if (length == 1)
		return 0;

	check_whole_currents(chip, state->address, length - 1);
	for (size_t i = 1; i < length; i++) {
		if (state->address == MAIN_CTRL_0 && data[i] & MAIN_CTRL_0_RESET)
			return software_reset(chip);
		registers_write(chip, state->address, data[i]);
		state->address += state->address != FIFO_DATA;
	}
	follow_controls(chip);
	rules_check(chip);
	return 0;
}

int ob1203_transfer(struct ob1203 *chip, struct bridge_transfer *transfer)
{
	uint8_t *data = transfer->data;

	for (size_t i = 0; i < transfer->n_segments; i++) {
		size_t length = transfer->segments[i].length;
		int r;

		if (!chip->powered || chip->now_ns < chip->state.deaf_until_ns)
			return -ENXIO;
		r = transfer->segments[i].is_read ? read_burst(chip, data, length, i > 0) :
						    write_burst(chip, data, length);
		if (r < 0)
			return r;
		data += length;
	}
	return 0;
}
