// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO that is wired to the chip's reset pin. The model hears of each level that is set. */

#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "bridge.h"

struct bridge_reset {
	struct bridge *bridge;
	struct gpio_chip chip;
	char consumer[32];
	struct gpiod_lookup_table *lookup;
};

static void bridge_reset_set(struct gpio_chip *chip, unsigned int offset, int high)
{
	struct bridge_reset *reset = gpiochip_get_data(chip);
	struct bridge_transfer transfer = {
		.event = high ? BRIDGE_EVENT_RESET_HIGH : BRIDGE_EVENT_RESET_LOW,
	};

	bridge_exchange(reset->bridge, &transfer);
}

static int bridge_reset_output(struct gpio_chip *chip, unsigned int offset, int high)
{
	bridge_reset_set(chip, offset, high);
	return 0;
}

static int bridge_reset_register(struct bridge_reset *reset)
{
	int ret;

	reset->chip = (struct gpio_chip){
		.label = reset->consumer,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = 1,
		.can_sleep = true,
		.set = bridge_reset_set,
		.direction_output = bridge_reset_output,
	};
	ret = gpiochip_add_data(&reset->chip, reset);
	if (ret)
		return ret;

	reset->lookup->dev_id = reset->consumer;
	reset->lookup->table[0] = GPIO_LOOKUP(reset->chip.label, 0, "reset", GPIO_ACTIVE_LOW);
	gpiod_add_lookup_table(reset->lookup);
	return 0;
}

struct bridge_reset *bridge_reset_add(struct bridge *bridge, const char *consumer)
{
	struct bridge_reset *reset = kzalloc(sizeof(*reset), GFP_KERNEL);
	int ret;

	if (!reset)
		return ERR_PTR(-ENOMEM);

	reset->bridge = bridge;
	strscpy(reset->consumer, consumer, sizeof(reset->consumer));
	/* An empty entry ends the table. */
	reset->lookup = kzalloc(struct_size(reset->lookup, table, 2), GFP_KERNEL);
	ret = reset->lookup ? bridge_reset_register(reset) : -ENOMEM;
	if (ret) {
		kfree(reset->lookup);
		kfree(reset);
		return ERR_PTR(ret);
	}
	return reset;
}

void bridge_reset_remove(struct bridge_reset *reset)
{
	if (!reset)
		return;
	gpiod_remove_lookup_table(reset->lookup);
	gpiochip_remove(&reset->chip);
	kfree(reset->lookup);
	kfree(reset);
}
