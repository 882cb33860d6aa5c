// SPDX-License-Identifier: MIT
/* The data transfer controller, for single bytes. */

#include <stdlib.h>

#include "tests/firmware-h1d/model/model.h"

enum {
	DTCBAR = 0xf02e0,
	DTCEN0 = 0xf02e8,
	FIRST_SFR = 0xff00,
	DESCRIPTOR_BYTES = 8,
	WINDOWS = 15,
	WINDOW_BITS = 12,
};

/* The bytes of a descriptor. */
enum {
	CONTROL,
	BLOCK_SIZE,
	COUNT,
	RELOAD,
	SOURCE,
	DESTINATION = 6,
};

enum {
	REPEAT = 0x01,
	STEP_SOURCE = 0x04,
	STEP_DESTINATION = 0x08,
	CHAIN = 0x10,
};

/* Each page that the firmware names begins a window in the 16-bit address space. */
static uint8_t *pages[WINDOWS];

uint16_t io_address_of(const volatile void *pointer)
{
	uint8_t offset = (uintptr_t)pointer;
	uint8_t *page = (uint8_t *)pointer - offset;

	for (int i = 0; i < WINDOWS; i++)
		if (!pages[i] || pages[i] == page) {
			pages[i] = page;
			return i << WINDOW_BITS | offset;
		}
	abort();
}

static uint8_t *ram_at(uint16_t address)
{
	return pages[address >> WINDOW_BITS] + (address & (BIT(WINDOW_BITS) - 1));
}

/* What follows a reply on the wire is whatever follows it in RAM. Writes are checked. */
__attribute__((no_sanitize("address"))) static uint8_t load(uint16_t address)
{
	return address >= FIRST_SFR ? bus_read(0xf0000 | address, 1) : *ram_at(address);
}

static void store(uint16_t address, uint8_t value)
{
	if (address >= FIRST_SFR)
		bus_write(0xf0000 | address, 1, value);
	else
		*ram_at(address) = value;
}

/* Returns an address of the descriptor, and steps it if told to. */
static uint16_t take_address(uint8_t *field, bool step)
{
	uint16_t address = field[0] | field[1] << 8;

	if (step && ++field[0] == 0)
		field[1]++;
	return address;
}

/* Returns whether the count has ended for good. */
static bool transfer(uint8_t *descriptor)
{
	uint8_t control = descriptor[CONTROL];
	uint16_t from = take_address(descriptor + SOURCE, control & STEP_SOURCE);
	uint16_t to = take_address(descriptor + DESTINATION, control & STEP_DESTINATION);

	insist(!(control & ~(REPEAT | STEP_SOURCE | STEP_DESTINATION | CHAIN)) &&
		       descriptor[BLOCK_SIZE] == 1,
	       "this kind of transfer is not modelled");
	store(to, load(from));
	if (--descriptor[COUNT])
		return false;
	if (!(control & REPEAT))
		return true;
	descriptor[COUNT] = descriptor[RELOAD];
	descriptor[DESTINATION] = 0;
	return false;
}

bool transfers_activate(int source)
{
	uint8_t *enables = cell(DTCEN0 + source / 8), bit = BIT(7 - source % 8);

	if (!(*enables & bit))
		return false;

	uint8_t *table = ram_at(setting(DTCBAR) << 8), *descriptor = table + table[source];

	if (!insist(table[source] >= 0x40 && table[source] % DESCRIPTOR_BYTES == 0,
		    "source %d has no descriptor", source))
		return false;
	if (transfer(descriptor))
		*enables &= ~bit;
	while (descriptor[CONTROL] & CHAIN) {
		descriptor += DESCRIPTOR_BYTES;
		transfer(descriptor);
	}
	return *enables & bit;
}
