// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas OB1203: the light and colour sensor. It is an IIO device of its own, since its red
 * channel would otherwise share a name with that of the PPG. The coefficients for lux are unknown.
 */

#include <linux/bitfield.h>

#include "ob1203.h"

/* In seconds, in the order of the resolution codes: 20, 19, 18, 17, 16 and 13 bits. */
static const int ob1203_light_times[][2] = {
	{ 0, 400000 }, { 0, 200000 }, { 0, 100000 }, { 0, 50000 }, { 0, 25000 }, { 0, 3125 },
};

/* The code of the shortest period that each of those allows. */
static const u8 ob1203_light_periods[ARRAY_SIZE(ob1203_light_times)] = { 4, 3, 2, 1, 0, 0 };

static const int ob1203_light_gains[][2] = { { 1, 0 }, { 3, 0 }, { 6, 0 } };

/* As the chip resets: 100 ms, and a gain of 3. */
#define OB1203_DEFAULT_LIGHT_TIME 2
#define OB1203_DEFAULT_LIGHT_GAIN 1

#define OB1203_LIGHT_SETTINGS (BIT(IIO_CHAN_INFO_INT_TIME) | BIT(IIO_CHAN_INFO_HARDWAREGAIN))

/* clang-format off */
#define OB1203_LIGHT_CHANNEL(colour) {						\
	.type = IIO_INTENSITY,							\
	.modified = 1,								\
	.channel2 = IIO_MOD_LIGHT_##colour,					\
	.address = OB1203_REG_LS_##colour##_DATA,				\
	.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),				\
	.info_mask_shared_by_type = OB1203_LIGHT_SETTINGS,			\
	.info_mask_shared_by_type_available = OB1203_LIGHT_SETTINGS,		\
}

/* clang-format on */

static const struct iio_chan_spec ob1203_light_channels[] = {
	OB1203_LIGHT_CHANNEL(CLEAR),
	OB1203_LIGHT_CHANNEL(RED),
	OB1203_LIGHT_CHANNEL(GREEN),
	OB1203_LIGHT_CHANNEL(BLUE),
};

int ob1203_light_configure(struct ob1203 *data)
{
	u8 time = data->settings.light_time;
	const struct reg_sequence config[] = {
		{ OB1203_REG_LS_RES_PERIOD,
		  FIELD_PREP(OB1203_LS_RESOLUTION_MASK, time) |
			  FIELD_PREP(OB1203_LS_PERIOD_MASK, ob1203_light_periods[time]) },
		{ OB1203_REG_LS_GAIN, data->settings.light_gain },
		{ OB1203_REG_INT_CFG_0, 0 },
	};

	return regmap_multi_reg_write(data->regmap, config, ARRAY_SIZE(config));
}

static int ob1203_light_read(struct ob1203 *data, unsigned int reg, int *val)
{
	u8 bytes[3];
	int ret;

	ret = ob1203_measure_once(data, &data->demand.light, OB1203_STATUS_LS_DATA, reg, bytes,
				  sizeof(bytes));
	if (ret)
		return ret;

	*val = get_unaligned_le24(bytes) & OB1203_LS_DATA_MASK;

	return IIO_VAL_INT;
}

static int ob1203_light_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 int *val, int *val2, long mask)
{
	struct ob1203 *data = iio_device_get_drvdata(indio_dev);
	const int *value;

	if (mask == IIO_CHAN_INFO_RAW)
		return ob1203_light_read(data, chan->address, val);

	guard(mutex)(&data->lock);

	if (mask == IIO_CHAN_INFO_INT_TIME)
		value = ob1203_light_times[data->settings.light_time];
	else
		value = ob1203_light_gains[data->settings.light_gain];

	*val = value[0];
	*val2 = value[1];

	return IIO_VAL_INT_PLUS_MICRO;
}

static int ob1203_light_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  int val, int val2, long mask)
{
	struct ob1203 *data = iio_device_get_drvdata(indio_dev);
	u8 *setting;
	int index;

	switch (mask) {
	case IIO_CHAN_INFO_INT_TIME:
		index = ob1203_find(ob1203_light_times, ARRAY_SIZE(ob1203_light_times), val, val2);
		setting = &data->settings.light_time;
		break;
	case IIO_CHAN_INFO_HARDWAREGAIN:
		index = ob1203_find(ob1203_light_gains, ARRAY_SIZE(ob1203_light_gains), val, val2);
		setting = &data->settings.light_gain;
		break;
	default:
		return -EINVAL;
	}
	if (index < 0)
		return index;

	guard(mutex)(&data->lock);

	*setting = index;

	return 0;
}

static int ob1203_light_read_avail(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   const int **vals, int *type, int *length, long mask)
{
	if (mask == IIO_CHAN_INFO_INT_TIME) {
		*vals = (const int *)ob1203_light_times;
		*length = 2 * ARRAY_SIZE(ob1203_light_times);
	} else {
		*vals = (const int *)ob1203_light_gains;
		*length = 2 * ARRAY_SIZE(ob1203_light_gains);
	}
	*type = IIO_VAL_INT_PLUS_MICRO;

	return IIO_AVAIL_LIST;
}

static const struct iio_info ob1203_light_info = {
	.read_raw = ob1203_light_read_raw,
	.write_raw = ob1203_light_write_raw,
	.read_avail = ob1203_light_read_avail,
};

int ob1203_light_register(struct ob1203 *data)
{
	struct iio_dev *indio_dev;

	indio_dev = devm_iio_device_alloc(data->dev, 0);
	if (!indio_dev)
		return -ENOMEM;

	data->settings.light_time = OB1203_DEFAULT_LIGHT_TIME;
	data->settings.light_gain = OB1203_DEFAULT_LIGHT_GAIN;

	iio_device_set_drvdata(indio_dev, data);
	indio_dev->name = "ob1203-light";
	indio_dev->info = &ob1203_light_info;
	indio_dev->modes = INDIO_DIRECT_MODE;
	indio_dev->channels = ob1203_light_channels;
	indio_dev->num_channels = ARRAY_SIZE(ob1203_light_channels);

	return devm_iio_device_register(data->dev, indio_dev);
}
