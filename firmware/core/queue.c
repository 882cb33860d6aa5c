// SPDX-License-Identifier: MIT
#include "firmware/core/queue.h"

#include <stddef.h>

#include "firmware/core/board.h"
#include "firmware/core/bytes.h"

enum {
	SLOTS = QUEUE_CYCLES + 1,
	/* As with the kernel's jiffies, a mistake about wrapping shows at once, not in months. */
	CYCLES_BEFORE_WRAP = 300,
};

static struct rl78_afe_cycle ring[SLOTS];
static struct rl78_afe_cycle *open_slot;
static uint32_t next;

void queue_init(void)
{
	open_slot = ring;
	next = -(uint32_t)CYCLES_BEFORE_WRAP;
}

struct rl78_afe_cycle *queue_open_cycle(void)
{
	return open_slot;
}

void queue_commit(void)
{
	if (++open_slot == &ring[SLOTS])
		open_slot = ring;
	next++;
}

uint32_t queue_next(void)
{
	return next;
}

static void copy_from(const struct rl78_afe_cycle *slot, struct rl78_afe_cycle *cycles, uint8_t n)
{
	size_t size = n * sizeof(*slot);
	size_t before_end = (const uint8_t *)&ring[SLOTS] - (const uint8_t *)slot;

	if (size <= before_end) {
		bytes_copy(cycles, slot, size);
	} else {
		bytes_copy(cycles, slot, before_end);
		bytes_copy((uint8_t *)cycles + before_end, ring, size - before_end);
	}
}

uint8_t queue_read(uint32_t first, struct rl78_afe_cycle *cycles, uint8_t n)
{
	board_lock();

	uint32_t age = next - first;
	struct rl78_afe_cycle *slot = open_slot;

	board_unlock();
	if (age > QUEUE_CYCLES)
		return 0;
	if (n > age)
		n = age;

	copy_from(slot >= &ring[age] ? slot - age : slot + (SLOTS - age), cycles, n);

	/* The oldest is overwritten first, so if it is still there, the copy is whole. */
	board_lock();
	age = next - first;
	board_unlock();
	return age <= QUEUE_CYCLES ? n : 0;
}
