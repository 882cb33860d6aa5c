// SPDX-License-Identifier: GPL-2.0-only
/* Renesas OB1203 PPG, proximity, light and colour sensor: binding and power management. */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/regulator/consumer.h>

#include "ob1203.h"

/* Not documented; this is the longest that any vendor code waits after a reset. */
#define OB1203_POWER_UP_MS 100

static bool ob1203_is_fifo(struct device *dev, unsigned int reg)
{
	return reg == OB1203_REG_FIFO_DATA;
}

static bool ob1203_is_precious(struct device *dev, unsigned int reg)
{
	return reg == OB1203_REG_STATUS_0 || reg == OB1203_REG_STATUS_1 || ob1203_is_fifo(dev, reg);
}

static const struct regmap_config ob1203_regmap_config = {
	.reg_bits = 8,
	.val_bits = 8,
	/* Beyond it lies the factory's trim. */
	.max_register = OB1203_REG_FIFO_DATA,
	.precious_reg = ob1203_is_precious,
	.readable_noinc_reg = ob1203_is_fifo,
};

static int ob1203_power_up(struct ob1203 *data)
{
	static const char *const supplies[] = { "vdd", "led" };
	bool switched = false;
	int i, ret;

	for (i = 0; i < ARRAY_SIZE(supplies); i++) {
		ret = devm_regulator_get_enable_optional(data->dev, supplies[i]);
		if (ret && ret != -ENODEV)
			return dev_err_probe(data->dev, ret, "cannot enable %s\n", supplies[i]);
		switched |= !ret;
	}
	if (switched)
		msleep(OB1203_POWER_UP_MS);

	guard(mutex)(&data->lock);

	ret = ob1203_reset(data);
	if (ret)
		return dev_err_probe(data->dev, ret, "no answer; check the wiring and supply\n");

	return 0;
}

static int ob1203_register(struct ob1203 *data, int irq)
{
	int ret;

	ob1203_channels_init(data);

	ret = ob1203_service_init(data, irq);
	if (ret)
		return ret;

	ret = ob1203_buffer_init(data);
	if (ret)
		return ret;

	ret = devm_iio_device_register(data->dev, data->indio_dev);
	if (ret)
		return ret;

	return ob1203_light_register(data);
}

static int ob1203_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct iio_dev *indio_dev;
	struct ob1203 *data;
	int ret;

	if (!i2c_check_functionality(client->adapter, I2C_FUNC_I2C) &&
	    !i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_I2C_BLOCK))
		return dev_err_probe(dev, -EOPNOTSUPP, "adapter cannot do block transfers\n");

	indio_dev = devm_iio_device_alloc(dev, sizeof(*data));
	if (!indio_dev)
		return -ENOMEM;

	data = iio_priv(indio_dev);
	data->dev = dev;
	data->indio_dev = indio_dev;
	mutex_init(&data->single_lock);
	mutex_init(&data->lock);
	i2c_set_clientdata(client, data);

	data->regmap = devm_regmap_init_i2c(client, &ob1203_regmap_config);
	if (IS_ERR(data->regmap))
		return dev_err_probe(dev, PTR_ERR(data->regmap), "cannot set up the regmap\n");

	ret = ob1203_power_up(data);
	if (ret)
		return ret;

	return ob1203_register(data, client->irq);
}

static void ob1203_shutdown(struct i2c_client *client)
{
	ob1203_halt(i2c_get_clientdata(client));
}

/* A sensor that does not answer is no reason to keep the system awake, or to fail its resume. */
static int ob1203_suspend(struct device *dev)
{
	ob1203_halt(dev_get_drvdata(dev));

	return 0;
}

static int ob1203_resume(struct device *dev)
{
	ob1203_wake(dev_get_drvdata(dev));

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(ob1203_pm_ops, ob1203_suspend, ob1203_resume);

static const struct of_device_id ob1203_of_match[] = {
	{ .compatible = "renesas,ob1203" },
	{},
};
MODULE_DEVICE_TABLE(of, ob1203_of_match);

static const struct i2c_device_id ob1203_id[] = {
	{ .name = "ob1203" },
	{},
};
MODULE_DEVICE_TABLE(i2c, ob1203_id);

static struct i2c_driver ob1203_driver = {
	.driver = {
		.name = "ob1203",
		.of_match_table = ob1203_of_match,
		.pm = pm_sleep_ptr(&ob1203_pm_ops),
	},
	.compat_i2c_probe = ob1203_probe,
	.shutdown = ob1203_shutdown,
	.id_table = ob1203_id,
};
module_i2c_driver(ob1203_driver);

MODULE_AUTHOR("The vitalsd authors");
MODULE_DESCRIPTION("Renesas OB1203 PPG, proximity, light and colour sensor");
MODULE_LICENSE("GPL");
