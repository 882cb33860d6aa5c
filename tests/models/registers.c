// SPDX-License-Identifier: MIT
#include <errno.h>

#include "bus.h"

/* The vendor's settings for finding a finger. */
static void configure_proximity(void)
{
	power_up();
	WRITE(MAIN_CTRL_0, 0, 0, 0xa8, 0, 0x1a, 0x15, 0, 0, 0, 15000 & 0xff, 15000 >> 8, 0, 0);
	WRITE(INT_CFG_0, 0, INT_CFG_1_PS, 2, 0x09, 0);
	WRITE(MAIN_CTRL_1, 0x01);
}

TEST(fixed_and_undocumented_bits_are_checked)
{
	static const uint8_t WRONG[][2] = {
		{ PS_CAN_PULSES, 0x18 },
		{ PPG_PS_GAIN, 0x10 },
		{ PPG_AVG, 0x40 },
		{ MAIN_CTRL_1, 0x80 },
	};

	power_up();
	for (size_t i = 0; i < ARRAY_SIZE(WRONG); i++) {
		bus_write(WRONG[i], 2);
		CHECK_VIOLATION("fixed bits");
	}
	WRITE(PPG_RLED_CURR, 0xff, 0x03);
	CHECK_VIOLATION("fixed bits");
	WRITE(PPG_IRLED_CURR, 0xff);
	CHECK_VIOLATION("half");
	WRITE(0x3e, 0);
	CHECK_VIOLATION("not writable");
	WRITE(PPG_IRLED_CURR, 0xff, 0x03, 0xff, 0x01);
	WRITE(DIG_LED1_TRIM, 0, 0);
	CHECK_NO_VIOLATION();
	CHECK_NEAR(ob1203_exposure(&chip).ir_ma, 250, 0.2);
	CHECK_NEAR(ob1203_exposure(&chip).red_ma, 125, 0.2);
}

TEST(a_status_read_consumes_the_flags_of_both_registers)
{
	power_up();
	CHECK_EQUAL(read_value(STATUS_0, 2), STATUS_0_POWER_ON | STATUS_1_LED_DRIVER << 8);
	CHECK_EQUAL(read_value(STATUS_0, 1), 0);
	power_up();
	read_value(STATUS_1, 1);
	CHECK_EQUAL(read_value(STATUS_0, 1), 0);
}

TEST(a_reset_is_deaf_for_ten_milliseconds)
{
	uint8_t byte;

	configure_ppg2(0);
	CHECK_EQUAL(WRITE(MAIN_CTRL_0, MAIN_CTRL_0_RESET), -EREMOTEIO);
	pass_ms(9, false);
	CHECK_EQUAL(bus_read(STATUS_0, &byte, 1), -ENXIO);
	pass_ms(1, false);
	CHECK_EQUAL(read_value(STATUS_0, 1), 0);
	CHECK_EQUAL(read_value(PPG_AVG, 2), 0x420a);
	chip.acknowledges_reset = true;
	CHECK_EQUAL(WRITE(MAIN_CTRL_0, MAIN_CTRL_0_RESET), 0);
}

TEST(unknown_reset_values_must_be_written)
{
	power_up();
	CHECK(chip.state.mode != MODE_STANDBY, "the reset value is harmless");
	WRITE(MAIN_CTRL_0, 0, 0x05);
	CHECK_VIOLATION("unknown reset value of 0x2c");
}

TEST(power_loss_is_no_fault_of_the_driver_until_it_can_know)
{
	uint8_t byte;

	configure_ppg2(0);
	ob1203_set_power(&chip, false);
	CHECK_EQUAL(bus_read(STATUS_0, &byte, 1), -ENXIO);
	ob1203_set_power(&chip, true);
	read_value(FIFO_DATA, 3);
	CHECK_NO_VIOLATION();
	CHECK_EQUAL(read_value(STATUS_0, 1), STATUS_0_POWER_ON);
	WRITE(MAIN_CTRL_1, 0x05);
	CHECK_VIOLATION("unknown reset value");
}

TEST(only_the_listed_timing_pairs_are_legal)
{
	/* The most LEDs for each period and each pulse width. */
	static const char *const LEDS[] = { "1000", "2100", "2210", "2210",
					    "2221", "2222", "2222", "2222" };

	for (int timing = 0; timing < 0x80; timing++) {
		int width = (timing >> 4) - 3;
		int most = width >= 0 && width < 4 && !(timing & 8) ?
				   LEDS[timing & 7][width] - '0' :
				   0;

		for (int leds = 1; leds <= 2; leds++) {
			configure_ppg2(0);
			WRITE(MAIN_CTRL_1, leds << 1 | MAIN_CTRL_ENABLE);
			WRITE(PPG_PWIDTH_PERIOD, timing);
			CHECK(!chip.violations.count == (leds <= most), "0x%02x with %d LEDs",
			      timing, leds);
		}
	}
}

TEST(ppg_excludes_light_logic_output_and_odd_marks)
{
	configure_ppg2(13);
	CHECK_VIOLATION("odd");
	configure_ppg2(12);
	WRITE(MAIN_CTRL_0, MAIN_CTRL_ENABLE);
	CHECK_VIOLATION("light sensor");
	configure_ppg2(12);
	WRITE(INT_CFG_1, INT_CFG_1_ALMOST_FULL | INT_CFG_1_PS_LOGIC);
	CHECK_VIOLATION("logic output");
	pass_ms(120, false);
	CHECK(!ob1203_interrupts(&chip), "the PPG interrupt survived");
}

TEST(a_finger_interrupts_until_the_status_is_read)
{
	configure_proximity();
	chip.optics->contact = false;
	pass_ms(1000, false);
	CHECK(!ob1203_interrupts(&chip), "an interrupt without a finger");
	chip.optics->contact = true;
	pass_ms(200, false);
	CHECK(!ob1203_interrupts(&chip), "persistence was ignored");
	pass_ms(100, false);
	CHECK(read_value(PS_DATA, 2) > 15000, "the finger is too faint");
	CHECK(ob1203_interrupts(&chip), "no interrupt, or the data read released it");
	CHECK(read_value(STATUS_1, 1) & STATUS_1_PS_NEAR, "not near");
	CHECK(!ob1203_interrupts(&chip), "the status read did not release the pin");
	CHECK_NO_VIOLATION();
}

TEST(proximity_pulses_must_fit_the_period)
{
	configure_proximity();
	WRITE(PS_CAN_PULSES, 0x22, 0x10);
	WRITE(PS_CAN_PULSES, 0x22, 0x21);
	WRITE(PS_CAN_PULSES, 0x2a, 0x11);
	CHECK_NO_VIOLATION();
	WRITE(PS_CAN_PULSES, 0x2a, 0x00);
	CHECK_VIOLATION("fit the period");
	WRITE(PS_CAN_PULSES, 0x22, 0x20);
	CHECK_VIOLATION("fit the period");
	WRITE(PS_CAN_PULSES, 0x2a, 0x21);
	CHECK_VIOLATION("fit the period");
}

TEST(light_takes_a_period_and_colour_needs_its_mode)
{
	static const unsigned BLUE_DATA = LS_DATA + 6, MASK = 0xfffff;

	configure_proximity();
	WRITE(MAIN_CTRL_0, MAIN_CTRL_ENABLE);
	pass_ms(99, false);
	CHECK_EQUAL(read_value(LS_DATA, 3), 0);
	pass_ms(1, false);
	CHECK(read_value(LS_DATA, 3) > MASK, "the unused bits are clean");
	CHECK_EQUAL(read_value(LS_DATA, 3) & MASK, 3 * chip.light[0]);
	CHECK_EQUAL(read_value(BLUE_DATA, 3) & MASK, 0);
	WRITE(MAIN_CTRL_0, MAIN_CTRL_ENABLE | MAIN_CTRL_0_COLOUR);
	pass_ms(100, false);
	CHECK_EQUAL(read_value(BLUE_DATA, 3) & MASK, 3 * chip.light[2]);
	CHECK_NO_VIOLATION();
	WRITE(LS_RES_PERIOD, 0x03);
	CHECK_VIOLATION("light resolution");
}
