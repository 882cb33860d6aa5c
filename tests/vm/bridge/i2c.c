// SPDX-License-Identifier: GPL-2.0-only
/* An I2C adapter with one client, which the model plays. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "bridge.h"

struct bridge_i2c {
	struct bridge *bridge;
	struct i2c_adapter adapter;
	struct i2c_client *client;
	struct bridge_transfer transfer; /* guarded by the bus lock */
};

static int bridge_i2c_pack(struct bridge_i2c *i2c, const struct i2c_msg *messages, int count)
{
	struct bridge_transfer *transfer = &i2c->transfer;
	size_t used = 0;
	int i;

	if (count > BRIDGE_MAX_SEGMENTS)
		return -EOPNOTSUPP;

	memset(transfer, 0, sizeof(*transfer));
	transfer->n_segments = count;
	for (i = 0; i < count; used += messages[i++].len) {
		const struct i2c_msg *message = &messages[i];

		if (message->addr != i2c->bridge->chip.address)
			return -ENXIO;
		if (message->len > BRIDGE_MAX_BYTES - used)
			return -EOPNOTSUPP;
		transfer->segments[i].is_read = !!(message->flags & I2C_M_RD);
		transfer->segments[i].length = message->len;
		if (!(message->flags & I2C_M_RD))
			memcpy(transfer->data + used, message->buf, message->len);
	}
	return 0;
}

static int bridge_i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct bridge_i2c *i2c = container_of(adapter, struct bridge_i2c, adapter);
	const u8 *data = i2c->transfer.data;
	int i, ret;

	ret = bridge_i2c_pack(i2c, messages, count);
	if (ret)
		return ret;

	/* As on a real bus, a transfer that fails may leave some bytes in the buffer. */
	ret = bridge_exchange(i2c->bridge, &i2c->transfer);
	for (i = 0; i < count; data += messages[i++].len)
		if (messages[i].flags & I2C_M_RD)
			memcpy(messages[i].buf, data, messages[i].len);
	return ret ?: count;
}

static u32 bridge_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_EMUL | (adapter->quirks ? 0 : I2C_FUNC_I2C);
}

static const struct i2c_algorithm bridge_i2c_algorithm = {
	.master_xfer = bridge_i2c_transfer,
	.functionality = bridge_i2c_functionality,
};

static const struct i2c_adapter_quirks bridge_smbus_quirks = {
	.max_read_len = I2C_SMBUS_BLOCK_MAX,
	.max_write_len = 1 + I2C_SMBUS_BLOCK_MAX,
};

static ssize_t client_asleep_store(struct device *dev, struct device_attribute *attribute,
				   const char *text, size_t size)
{
	struct bridge_i2c *i2c = container_of(dev, struct bridge_i2c, adapter.dev);

	return bridge_store_asleep(&i2c->client->dev, text, size);
}
static DEVICE_ATTR_WO(client_asleep);

static int bridge_i2c_add_client(struct bridge_i2c *i2c)
{
	const struct bridge *bridge = i2c->bridge;
	struct i2c_board_info info = { .addr = bridge->chip.address, .irq = bridge->irq.number };

	strscpy(info.type, bridge->chip.name, sizeof(info.type));
	i2c->client = i2c_new_client_device(&i2c->adapter, &info);
	if (IS_ERR(i2c->client))
		return PTR_ERR(i2c->client);
	return device_create_file(&i2c->adapter.dev, &dev_attr_client_asleep);
}

static void bridge_i2c_remove(void *controller)
{
	struct bridge_i2c *i2c = controller;

	device_remove_file(&i2c->adapter.dev, &dev_attr_client_asleep);
	i2c_del_adapter(&i2c->adapter);
	kfree(i2c);
}

static void *bridge_i2c_add(struct bridge *bridge)
{
	struct bridge_i2c *i2c = kzalloc(sizeof(*i2c), GFP_KERNEL);
	int ret;

	if (!i2c)
		return ERR_PTR(-ENOMEM);

	i2c->bridge = bridge;
	i2c->adapter.owner = THIS_MODULE;
	i2c->adapter.algo = &bridge_i2c_algorithm;
	if (bridge->chip.bus == BRIDGE_BUS_SMBUS)
		i2c->adapter.quirks = &bridge_smbus_quirks;
	strscpy(i2c->adapter.name, BRIDGE_NAME, sizeof(i2c->adapter.name));

	ret = i2c_add_adapter(&i2c->adapter);
	if (ret) {
		kfree(i2c);
		return ERR_PTR(ret);
	}
	ret = bridge_i2c_add_client(i2c);
	if (ret) {
		bridge_i2c_remove(i2c);
		return ERR_PTR(ret);
	}
	return i2c;
}

const struct bridge_bus bridge_i2c_bus = {
	.add = bridge_i2c_add,
	.remove = bridge_i2c_remove,
};
