// SPDX-License-Identifier: MIT
/* The other tests rest on the model's objecting. Here the test itself plays a careless firmware. */

#include "firmware/h1d/io.h"
#include "tests/firmware-h1d/host.h"

#define CHECK_OBJECTS(statement, complaint)                \
	do {                                               \
		chip_power_on();                           \
		statement;                                 \
		CHECK_CONTAINS(chip.violation, complaint); \
	} while (0)

TEST(the_model_objects_to_wrong_addresses_and_widths)
{
	CHECK_OBJECTS(io_write16(0xfff1c, 0), "no register at FFF1C");
	CHECK_OBJECTS(io_write8(0xf01b6, 0), "cannot be accessed");
	CHECK_OBJECTS(io_write8(0xfffe0, 0), "cannot be accessed");
	CHECK_OBJECTS(io_set(0xfffab, 2), "cannot be accessed");
}

TEST(the_model_objects_to_a_wrong_order)
{
	CHECK_OBJECTS(io_write16(0xf01b6, 0), "not enabled");
	CHECK_OBJECTS(io_set(0xf007a, 2), "before the supply");
	CHECK_OBJECTS((io_set(0xf00f0, 2), io_write16(0xf0126, 0)), "too soon");
	CHECK_OBJECTS((io_set(0xf00f0, 0), io_write16(0xf01b2, 1)), "reset value of F019");
}

TEST(an_unexpected_interrupt_resets_the_chip)
{
	host_connect();
	/* Timer 4 requests an interrupt in every cycle; unmask it. */
	io_clear(0xfffe3, 7);
	io_clear(0xfffe7, 7);
	CHECK_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
	CHECK_EQUAL(chip.resets, 0);
	chip_run(10 * MS);
	CHECK_EQUAL(chip.resets, 1);
	CHECK_NO_VIOLATION();
}
