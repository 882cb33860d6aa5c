// SPDX-License-Identifier: GPL-2.0-only
/* An RL78/H1D that runs the vitalsd ECG and PPG firmware: binding and power management. */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "rl78-afe.h"

static int rl78_afe_probe(struct spi_device *spi)
{
	struct iio_dev *indio_dev;
	struct rl78_afe *afe;
	int ret;

	indio_dev = devm_iio_device_alloc(&spi->dev, sizeof(*afe));
	if (!indio_dev)
		return -ENOMEM;

	afe = iio_priv(indio_dev);
	afe->spi = spi;
	afe->indio_dev = indio_dev;
	mutex_init(&afe->lock);
	spi_set_drvdata(spi, afe);
	rl78_afe_channels_init(afe);

	ret = rl78_afe_link_init(afe);
	if (ret)
		return ret;

	ret = rl78_afe_identify(afe);
	if (ret)
		return ret;

	ret = rl78_afe_button_init(afe);
	if (ret)
		return ret;

	ret = rl78_afe_buffer_init(afe);
	if (ret)
		return ret;

	return rl78_afe_service_init(afe);
}

static void rl78_afe_shutdown(struct spi_device *spi)
{
	rl78_afe_halt(spi_get_drvdata(spi));
}

/* A board that does not answer is no reason to keep the system awake, or to fail its resume. */
static int rl78_afe_suspend(struct device *dev)
{
	rl78_afe_halt(dev_get_drvdata(dev));

	return 0;
}

static int rl78_afe_resume(struct device *dev)
{
	rl78_afe_wake(dev_get_drvdata(dev));

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(rl78_afe_pm_ops, rl78_afe_suspend, rl78_afe_resume);

static const struct of_device_id rl78_afe_of_match[] = {
	{ .compatible = "vitalsd,rl78-afe" },
	{},
};
MODULE_DEVICE_TABLE(of, rl78_afe_of_match);

static const struct spi_device_id rl78_afe_id[] = {
	{ .name = RL78_AFE_NAME },
	{},
};
MODULE_DEVICE_TABLE(spi, rl78_afe_id);

static struct spi_driver rl78_afe_driver = {
	.driver = {
		.name = RL78_AFE_NAME,
		.of_match_table = rl78_afe_of_match,
		.pm = pm_sleep_ptr(&rl78_afe_pm_ops),
	},
	.probe = rl78_afe_probe,
	.shutdown = rl78_afe_shutdown,
	.id_table = rl78_afe_id,
};
module_spi_driver(rl78_afe_driver);

MODULE_AUTHOR("The vitalsd authors");
MODULE_DESCRIPTION("RL78/H1D ECG and PPG co-processor");
MODULE_LICENSE("GPL");
