// SPDX-License-Identifier: MIT
#include "firmware/core/queue.h"

#include "firmware/core/board.h"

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

static struct rl78_afe_cycle *slot_after(struct rl78_afe_cycle *slot)
{
	return slot == &ring[SLOTS - 1] ? ring : slot + 1;
}

struct rl78_afe_cycle *queue_open_cycle(void)
{
	return open_slot;
}

void queue_commit(void)
{
	open_slot = slot_after(open_slot);
	next++;
}

uint32_t queue_next(void)
{
	return next;
}

/* Assigning the struct would call memcpy(). */
static void copy_cycle(struct rl78_afe_cycle *to, const struct rl78_afe_cycle *from)
{
	to->info = from->info;
	to->light[0] = from->light[0];
	to->light[1] = from->light[1];
	to->light[2] = from->light[2];
	to->ecg[0] = from->ecg[0];
	to->ecg[1] = from->ecg[1];
	to->ecg[2] = from->ecg[2];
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

	slot = slot >= &ring[age] ? slot - (uint8_t)age : slot + (SLOTS - (uint8_t)age);
	for (uint8_t left = n; left; left--) {
		copy_cycle(cycles++, slot);
		slot = slot_after(slot);
	}

	/* The oldest is overwritten first, so if it is still there, the copy is whole. */
	board_lock();
	age = next - first;
	board_unlock();
	return age <= QUEUE_CYCLES ? n : 0;
}
