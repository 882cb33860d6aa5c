// SPDX-License-Identifier: MIT
/* The ports, and what the board connects to them. */

#include "tests/firmware-h1d/model/model.h"

enum {
	P0 = 0xfff00,
	PM0 = 0xfff20,
	POM0 = 0xf0050,
	EGP0 = 0xfff38,
	EGN0 = 0xfff39,
};

static bool button_is_down, is_selected;

void pins_release(void)
{
	button_is_down = is_selected = false;
}

bool pin_is_driven(int port, int bit)
{
	return !(*cell(PM0 + port) & BIT(bit));
}

bool pin_is_driven_high(int port, int bit)
{
	return pin_is_driven(port, bit) && *cell(P0 + port) & ~*cell(POM0 + port) & BIT(bit);
}

uint8_t port_read(int port)
{
	if (port == 13)
		return button_is_down ? 0x7f : 0x80;
	if (port == 3 && insist(!pin_is_driven(3, 2), "chip select is an output"))
		return is_selected ? 0xfb : 0x04;
	return *cell(P0 + port);
}

static void move_line(bool *is_low, bool goes_low, int intp, enum source source)
{
	if (*is_low != goes_low && *cell(goes_low ? EGN0 : EGP0) & BIT(intp))
		cpu_request(source);
	*is_low = goes_low;
}

void chip_set_button(bool is_down)
{
	move_line(&button_is_down, is_down, 0, BUTTON_EDGE);
}

void chip_select(bool select)
{
	move_line(&is_selected, select, 4, SELECT_EDGE);
	if (!select)
		serial_deselect();
}

bool pins_are_selected(void)
{
	return is_selected;
}

/* The board pulls it down. */
bool chip_data_ready(void)
{
	return pin_is_driven_high(5, 3);
}
