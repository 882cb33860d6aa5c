// SPDX-License-Identifier: MIT
/* Which registers exist, how they may be reached, and what must be enabled first. */

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tests/firmware-h1d/model/model.h"

enum {
	PER0 = 0xf00f0,
	PER1 = 0xf007a,
	WDTE = 0xfffab,
	AFEPWD = 0xf0441,
	SIO00 = 0xfff10,
	UNKNOWN_RESET_VALUE = 0xa5,
};

enum access {
	READ8 = BIT(0),
	WRITE8 = BIT(1),
	READ16 = BIT(2),
	WRITE16 = BIT(3),
	SINGLE_BIT = BIT(4),
	BYTE = READ8 | WRITE8,
	BITS = BYTE | SINGLE_BIT,
	WORD = READ16 | WRITE16,
	/* Writing back a byte of request flags could lose a request. */
	FLAGS = READ8 | SINGLE_BIT,
};

#define TIMERS PER0, 0
#define SERIAL PER0, 2
#define DAC PER1, 0
#define ANALOG PER1, 1
#define PGA PER1, 2
#define TRANSFERS PER1, 3
#define AMPLIFIERS PER1, 4
#define ALWAYS 0, 0

static const struct block {
	const char *name;
	uint32_t first, last;
	enum access access;
	uint32_t enable_register;
	int enable_bit;
} BLOCKS[] = {
	{ "PU0-1", 0xf0030, 0xf0031, BITS, ALWAYS },
	{ "PU3-5", 0xf0033, 0xf0035, BITS, ALWAYS },
	{ "PU7", 0xf0037, 0xf0037, BITS, ALWAYS },
	{ "PIM3", 0xf0043, 0xf0043, BITS, ALWAYS },
	{ "POM0-1", 0xf0050, 0xf0051, BITS, ALWAYS },
	{ "POM3", 0xf0053, 0xf0053, BITS, ALWAYS },
	{ "POM5", 0xf0055, 0xf0055, BITS, ALWAYS },
	{ "ISC", 0xf0073, 0xf0073, BITS, ALWAYS },
	{ "PIOR0", 0xf0077, 0xf0077, BYTE, ALWAYS },
	{ "PIOR1", 0xf0079, 0xf0079, BYTE, ALWAYS },
	{ "PER1", PER1, PER1, BITS, ALWAYS },
	{ "PIOR3", 0xf007d, 0xf007d, BYTE, ALWAYS },
	{ "PER0", PER0, PER0, BITS, ALWAYS },
	{ "SIR00", 0xf0108, 0xf0109, WRITE16, SERIAL },
	{ "SMR00", 0xf0110, 0xf0111, WORD, SERIAL },
	{ "SCR00", 0xf0118, 0xf0119, WORD, SERIAL },
	{ "SS0, ST0", 0xf0122, 0xf0125, WRITE16, SERIAL },
	{ "SPS0, SO0, SOE0", 0xf0126, 0xf012b, WORD, SERIAL },
	{ "TMR0n", 0xf0190, 0xf019f, WORD, TIMERS },
	{ "TS0, TT0", 0xf01b2, 0xf01b5, WRITE16, TIMERS },
	{ "TPS0, TO0, TOE0", 0xf01b6, 0xf01bb, WORD, TIMERS },
	{ "ELSELR18-25", 0xf01d2, 0xf01d9, BYTE, ALWAYS },
	{ "DTCBAR", 0xf02e0, 0xf02e0, BYTE, TRANSFERS },
	{ "DTCEN0-3", 0xf02e8, 0xf02eb, BITS, TRANSFERS },
	{ "AFEPWS", 0xf0440, 0xf0440, BITS, ANALOG },
	{ "AFEPWD", AFEPWD, AFEPWD, READ8, ANALOG },
	{ "AFECKS, VSBIAS", 0xf0442, 0xf0443, BYTE, PGA },
	{ "DSADCR", 0xf0450, 0xf0453, READ8 | READ16, PGA },
	{ "DSADMR", 0xf0458, 0xf0458, BYTE, PGA },
	{ "DSADCTL", 0xf0459, 0xf0459, BITS, PGA },
	{ "PGAnCTL", 0xf045a, 0xf0469, BYTE, PGA },
	{ "PGABOD", 0xf046e, 0xf046e, BYTE, PGA },
	{ "AMPMC, AMPTRM, AMPTRS", 0xf0470, 0xf0472, BYTE, AMPLIFIERS },
	{ "AMPC", 0xf0473, 0xf0473, BITS, AMPLIFIERS },
	{ "AMPnS", 0xf0478, 0xf047a, BYTE, AMPLIFIERS },
	{ "DAC0DR", 0xf0480, 0xf0480, BYTE, DAC },
	{ "DACM0", 0xf0484, 0xf0484, BYTE, DAC },
	{ "P0-1", 0xfff00, 0xfff01, BITS, ALWAYS },
	{ "P3-7", 0xfff03, 0xfff07, BITS, ALWAYS },
	{ "P13", 0xfff0d, 0xfff0d, READ8, ALWAYS },
	{ "SDR00", SIO00, SIO00 + 1, BYTE | WORD, SERIAL },
	{ "TDR00-01", 0xfff18, 0xfff1b, WORD, TIMERS },
	{ "PM0-1", 0xfff20, 0xfff21, BITS, ALWAYS },
	{ "PM3-7", 0xfff23, 0xfff27, BITS, ALWAYS },
	{ "EGP0, EGN0", 0xfff38, 0xfff39, BITS, ALWAYS },
	{ "TDR02-07", 0xfff64, 0xfff6f, WORD, TIMERS },
	{ "CMC, CSC", 0xfffa0, 0xfffa1, BYTE, ALWAYS },
	{ "CKC", 0xfffa4, 0xfffa4, BYTE, ALWAYS },
	{ "WDTE", WDTE, WDTE, WRITE8, ALWAYS },
	{ "IF2", 0xfffd0, 0xfffd1, FLAGS, ALWAYS },
	{ "MK2", 0xfffd4, 0xfffd5, BITS, ALWAYS },
	{ "IF0-1", 0xfffe0, 0xfffe3, FLAGS, ALWAYS },
	{ "MK0-1", 0xfffe4, 0xfffe7, BITS, ALWAYS },
};

#define FOR_EACH(block, array) \
	for (const struct block *(block) = (array); (block) < (&(array))[1]; (block)++)

static uint8_t cells[0x10000];
static bool is_written[0x10000];

bool insist(bool rule_is_kept, const char *format, ...)
{
	va_list arguments;

	if (rule_is_kept || chip.violation[0])
		return rule_is_kept;
	va_start(arguments, format);
	vsnprintf(chip.violation, sizeof(chip.violation), format, arguments);
	va_end(arguments);
	return false;
}

uint8_t *cell(uint32_t address)
{
	return &cells[address & 0xffff];
}

uint8_t setting(uint32_t address)
{
	insist(is_written[address & 0xffff], "relies on the reset value of %05X", address);
	return *cell(address);
}

uint16_t wide_setting(uint32_t address)
{
	return setting(address) | setting(address + 1) << 8;
}

static bool is_enabled(const struct block *block)
{
	return !block->enable_register || *cell(block->enable_register) & BIT(block->enable_bit);
}

/* A unit without its clock forgets its settings. */
static void forget_disabled_units(void)
{
	FOR_EACH(block, BLOCKS)
		if (!is_enabled(block))
			for (uint32_t address = block->first; address <= block->last; address++) {
				*cell(address) = 0;
				is_written[address & 0xffff] = false;
			}
}

void registers_reset(void)
{
	memset(cells, UNKNOWN_RESET_VALUE, sizeof(cells));
	memset(is_written, 0, sizeof(is_written));
	*cell(PER0) = *cell(PER1) = 0;
	memset(cell(0xfff20), 0xff, 8); /* every pin is an input */
	memset(cell(0xfff00), 0xff, 8);
	memset(cell(0xf0050), 0xff, 8);
	forget_disabled_units();
}

static bool may_access(uint32_t address, enum access access)
{
	FOR_EACH(block, BLOCKS)
		if (address >= block->first && address <= block->last)
			return insist(block->access & access && !(access & WORD && address & 1),
				      "%s cannot be accessed in that way", block->name) &&
			       insist(is_enabled(block), "%s is not enabled", block->name);
	return insist(false, "no register at %05X", address);
}

uint16_t bus_read(uint32_t address, int width)
{
	if (!may_access(address, width == 1 ? READ8 : READ16))
		return 0;
	if (address == AFEPWD)
		return analog_poll_status();
	if (address == SIO00)
		return serial_read_data();
	if (address >= 0xfff00 && address <= 0xfff0d)
		return port_read(address & 0xf);
	return *cell(address) | (width == 2 ? *cell(address + 1) << 8 : 0);
}

static void store(uint32_t address, int width, uint16_t value)
{
	uint8_t old = *cell(address);

	for (int i = 0; i < width; i++) {
		*cell(address + i) = value >> 8 * i;
		is_written[(address + i) & 0xffff] = true;
	}
	analog_write(address, old, value);
	timers_write(address, value);
	serial_write(address, width, value);
	if (address == PER0 || address == PER1)
		forget_disabled_units();
	if (address == WDTE)
		watchdog_write(value);
}

void bus_write(uint32_t address, int width, uint16_t value)
{
	if (may_access(address, width == 1 ? WRITE8 : WRITE16))
		store(address, width, value);
}

uint8_t io_read8(uint32_t address)
{
	cpu_step();
	return bus_read(address, 1);
}

uint16_t io_read16(uint32_t address)
{
	cpu_step();
	return bus_read(address, 2);
}

void io_write8(uint32_t address, uint8_t value)
{
	cpu_step();
	bus_write(address, 1, value);
}

void io_write16(uint32_t address, uint16_t value)
{
	cpu_step();
	bus_write(address, 2, value);
}

void io_set(uint32_t address, uint8_t bit)
{
	cpu_step();
	if (may_access(address, SINGLE_BIT))
		store(address, 1, *cell(address) | BIT(bit));
}

void io_clear(uint32_t address, uint8_t bit)
{
	cpu_step();
	if (may_access(address, SINGLE_BIT))
		store(address, 1, *cell(address) & ~BIT(bit));
}
