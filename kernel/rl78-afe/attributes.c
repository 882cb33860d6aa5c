// SPDX-License-Identifier: GPL-2.0-only
/* RL78/H1D co-processor: the settings, counters and results for which IIO has no standard name. */

#include <linux/ctype.h>
#include <linux/iio/iio.h>
#include <linux/iio/sysfs.h>
#include <linux/string.h>

#include "rl78-afe.h"

static const char *const rl78_afe_led_drives[] = {
	[RL78_AFE_INTERMITTENT] = "intermittent",
	[RL78_AFE_CONTINUOUS] = "continuous",
};

static struct rl78_afe *to_afe(struct device *dev)
{
	return iio_priv(dev_to_iio_dev(dev));
}

static ssize_t pattern_table_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);
	char letters[RL78_AFE_MAX_TABLE + 1] = {};
	unsigned int i;

	guard(mutex)(&afe->lock);

	for (i = 0; i < afe->settings.table_length; i++)
		letters[i] = 'A' + afe->settings.table[i];

	return sysfs_emit(buf, "%s\n", letters);
}

static ssize_t pattern_table_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t size)
{
	size_t i, length = strcspn(buf, "\n");
	struct rl78_afe *afe = to_afe(dev);
	struct rl78_afe_settings settings;

	if (length > RL78_AFE_MAX_TABLE || (buf[length] && buf[length + 1]))
		return -EINVAL;

	guard(mutex)(&afe->lock);

	settings = afe->settings;
	settings.table_length = length;
	memset(settings.table, 0, sizeof(settings.table));
	for (i = 0; i < length; i++)
		settings.table[i] = toupper(buf[i]) - 'A';

	return rl78_afe_configure(afe, &settings) ?: size;
}

static ssize_t led_drive_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%s\n", rl78_afe_led_drives[afe->settings.led_drive]);
}

static ssize_t led_drive_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t size)
{
	int drive = sysfs_match_string(rl78_afe_led_drives, buf);
	struct rl78_afe *afe = to_afe(dev);
	struct rl78_afe_settings settings;

	if (drive < 0)
		return drive;

	guard(mutex)(&afe->lock);

	settings = afe->settings;
	settings.led_drive = drive;

	return rl78_afe_configure(afe, &settings) ?: size;
}

/* The attribute's address is the offset of a 16-bit setting. */
static ssize_t rl78_afe_word_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);
	const u8 *word = (u8 *)&afe->settings + to_iio_dev_attr(attr)->address;

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%u\n", get_unaligned_le16(word));
}

static ssize_t rl78_afe_word_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t size)
{
	struct rl78_afe *afe = to_afe(dev);
	struct rl78_afe_settings settings;
	u16 value;

	if (kstrtou16(buf, 10, &value))
		return -EINVAL;

	guard(mutex)(&afe->lock);

	settings = afe->settings;
	put_unaligned_le16(value, (u8 *)&settings + to_iio_dev_attr(attr)->address);

	return rl78_afe_configure(afe, &settings) ?: size;
}

static ssize_t crc_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%llu\n", afe->link.crc_errors);
}

static ssize_t lost_samples_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%llu\n", afe->stream.lost);
}

static ssize_t firmware_version_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rl78_afe *afe = to_afe(dev);
	const u8 *version = afe->identity.firmware;

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%u.%u.%u\n", version[0], version[1], version[2]);
}

static ssize_t button_event_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const names[] = {
		[RL78_AFE_NO_EVENT] = "none",
		[RL78_AFE_PRESS] = "press",
		[RL78_AFE_LONG_PRESS] = "long-press",
	};
	struct rl78_afe *afe = to_afe(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%u %s\n", afe->button.count, names[afe->button.last]);
}

/* Gives a number only if the firmware trusts it, and otherwise a word that says why not. */
static ssize_t rl78_afe_format_reading(char *buf, const struct rl78_afe_reading *reading, int one)
{
	static const char *const reasons[] = {
		[RL78_AFE_IDLE] = "idle",
		[RL78_AFE_NO_CHANNEL] = "no-channel",
		[RL78_AFE_UNSUPPORTED] = "unsupported",
		[RL78_AFE_UNSTEADY] = "unsteady",
		[RL78_AFE_SATURATED] = "saturated",
	};
	unsigned int thousandths =
		DIV_ROUND_CLOSEST(get_unaligned_le16(reading->value) * 1000, one);

	if (reading->quality == RL78_AFE_VALID)
		return sysfs_emit(buf, "%u.%03u\n", thousandths / 1000, thousandths % 1000);
	if (reading->quality >= ARRAY_SIZE(reasons))
		return sysfs_emit(buf, "unknown\n");

	return sysfs_emit(buf, "%s\n", reasons[reading->quality]);
}

/* The attribute's address is the offset of a reading in the status. */
static ssize_t rl78_afe_reading_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	size_t offset = to_iio_dev_attr(attr)->address;
	bool is_ratio = offset == offsetof(struct rl78_afe_status, ratio);
	struct rl78_afe *afe = to_afe(dev);
	struct rl78_afe_status status;
	int ret;

	guard(mutex)(&afe->lock);

	ret = rl78_afe_ask(afe, RL78_AFE_QUERY(RL78_AFE_GET_STATUS, rl78_afe_status, &status));
	if (ret) {
		rl78_afe_visit_soon(afe);
		return ret;
	}

	return rl78_afe_format_reading(buf, (void *)&status + offset,
				       is_ratio ? RL78_AFE_RATIO_ONE : RL78_AFE_RATE_ONE);
}

#define RL78_AFE_RANGE(min, max) "[" __stringify(min) " 1 " __stringify(max) "]"

static IIO_DEVICE_ATTR_RW(pattern_table, 0);
static IIO_DEVICE_ATTR_RW(led_drive, 0);
static IIO_CONST_ATTR(led_drive_available, "intermittent continuous");
static IIO_DEVICE_ATTR(led_settling_us, 0644, rl78_afe_word_show, rl78_afe_word_store,
		       offsetof(struct rl78_afe_settings, settling_us));
static IIO_CONST_ATTR(led_settling_us_available,
		      RL78_AFE_RANGE(RL78_AFE_MIN_SETTLING_US, RL78_AFE_MAX_SETTLING_US));
static IIO_DEVICE_ATTR(long_press_ms, 0644, rl78_afe_word_show, rl78_afe_word_store,
		       offsetof(struct rl78_afe_settings, long_press_ms));
static IIO_CONST_ATTR(long_press_ms_available,
		      RL78_AFE_RANGE(RL78_AFE_MIN_LONG_PRESS_MS, RL78_AFE_MAX_LONG_PRESS_MS));
static IIO_DEVICE_ATTR_RO(crc_errors, 0);
static IIO_DEVICE_ATTR_RO(lost_samples, 0);
static IIO_DEVICE_ATTR_RO(firmware_version, 0);
static IIO_DEVICE_ATTR_RO(button_event, 0);
static IIO_DEVICE_ATTR(heart_rate, 0444, rl78_afe_reading_show, NULL,
		       offsetof(struct rl78_afe_status, heart_rate));
static IIO_DEVICE_ATTR(pulse_rate, 0444, rl78_afe_reading_show, NULL,
		       offsetof(struct rl78_afe_status, pulse_rate));
static IIO_DEVICE_ATTR(ratio, 0444, rl78_afe_reading_show, NULL,
		       offsetof(struct rl78_afe_status, ratio));

static struct attribute *rl78_afe_attributes[] = {
	&iio_dev_attr_pattern_table.dev_attr.attr,
	&iio_dev_attr_led_drive.dev_attr.attr,
	&iio_const_attr_led_drive_available.dev_attr.attr,
	&iio_dev_attr_led_settling_us.dev_attr.attr,
	&iio_const_attr_led_settling_us_available.dev_attr.attr,
	&iio_dev_attr_long_press_ms.dev_attr.attr,
	&iio_const_attr_long_press_ms_available.dev_attr.attr,
	&iio_dev_attr_crc_errors.dev_attr.attr,
	&iio_dev_attr_lost_samples.dev_attr.attr,
	&iio_dev_attr_firmware_version.dev_attr.attr,
	&iio_dev_attr_button_event.dev_attr.attr,
	&iio_dev_attr_heart_rate.dev_attr.attr,
	&iio_dev_attr_pulse_rate.dev_attr.attr,
	&iio_dev_attr_ratio.dev_attr.attr,
	NULL,
};

const struct attribute_group rl78_afe_attribute_group = {
	.attrs = rl78_afe_attributes,
};
