// SPDX-License-Identifier: MIT
/* Tests start.S and string.S in the simulator. The exit status is the number of a failed check. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUARD 0xee
#define FILL 0x5a

/* Either side of each round of 256 bytes. Volatile, so that they are read from .data. */
static volatile size_t sizes[] = { 0, 1, 2, 255, 256, 257, 511, 512, 513 };
static volatile uint8_t odd_sized[] = { 1, 2, 3 };
static uint8_t from[520], to[520];

static uint8_t pattern(size_t i)
{
	return i % 199;
}

static bool writes_exactly(size_t size, bool copies)
{
	for (size_t i = 0; i < sizeof(to); i++) {
		from[i] = pattern(i);
		to[i] = GUARD;
	}
	if (copies)
		__builtin_memcpy(to + 1, from, size);
	else
		__builtin_memset(to + 1, FILL, size);

	for (size_t i = 0; i < sizeof(to); i++)
		if (to[i] != (i < 1 || i > size ? GUARD : copies ? pattern(i - 1) : FILL))
			return false;
	return true;
}

int main(void)
{
	if (sizes[8] != 513 || odd_sized[0] != 1 || odd_sized[2] != 3)
		return 1;
	for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); i++) {
		if (!writes_exactly(sizes[i], true))
			return 2;
		if (!writes_exactly(sizes[i], false))
			return 3;
	}
	return 0;
}
