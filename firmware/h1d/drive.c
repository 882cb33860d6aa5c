// SPDX-License-Identifier: MIT
/* What the chip drives: an LED by DAC0, AMP0 and a select pin; the feedback electrode by AMP1. */

#include "firmware/h1d/h1d.h"

static bool is_intermittent;

static void deselect_leds(void)
{
	led_deselect(PIN_RED);
	led_deselect(PIN_INFRARED);
}

void drive_init(void)
{
	deselect_leds();
	pin_make_output(PIN_RED);
	pin_make_output(PIN_INFRARED);
}

void drive_power_up(bool is_led_continuous)
{
	is_intermittent = !is_led_continuous;

	io_set(DACEN);
	io_write8(DACM0, DACM0_NORMAL);
	io_write8(DAC0DR, 0);
	io_set(DAC0PON);

	io_set(AMPEN);
	io_write8(AMPC, 0);
	io_clear(AMPPON);
	io_write8(AMPMC, AMPMC_AMP0_FAST | AMPMC_AMP1_FAST);
	io_write8(AMPTRM, is_intermittent ? AMPTRM_AMP0_BY_ELC : AMPTRM_SOFTWARE);
	io_write8(AMPTRS, AMPTRS_ONLY_TRIGGER_0);
	io_write8(AMP0S, AMP0S_LED_DRIVE);
	io_write8(AMP1S, AMP1S_FEEDBACK_ELECTRODE);
	io_set(AMPPON);
	io_set(AMP1E);
}

void drive_power_down(void)
{
	deselect_leds();
	io_write8(AMPC, 0);
	io_clear(AMPPON);
	io_clear(AMPEN);
	io_clear(DAC0PON);
	io_clear(DACEN);
}

/* Ends the flash, if that is what it was. */
void drive_light_converted(void)
{
	if (!is_intermittent)
		return;
	io_clear(AMP0E);
	deselect_leds();
}

void drive_set_led(uint8_t led, uint8_t level)
{
	/* Neither LED may see the other's level, which can be many times its own. */
	deselect_leds();
	if (is_intermittent)
		io_clear(AMP0E);
	io_write8(DAC0DR, level);

	if (led == BOARD_LED_IR)
		led_select(PIN_INFRARED);
	else if (led == BOARD_LED_RED)
		led_select(PIN_RED);
	io_set(AMP0E);
}
