// SPDX-License-Identifier: GPL-2.0-only
/* Renesas OB1203: the PPG FIFO, and the triggered buffer that it feeds. */

#include <linux/bitfield.h>
#include <linux/iio/buffer.h>
#include <linux/iio/sysfs.h>
#include <linux/iio/trigger.h>
#include <linux/iio/trigger_consumer.h>
#include <linux/iio/triggered_buffer.h>

#include "../common/trigger.h"
#include "ob1203.h"

/* The almost-full mark goes no lower. Smaller watermarks use the new-data interrupt. */
#define OB1203_ALMOST_FULL_MIN 9
/* Leaves six samples, 60 ms at 100 Hz, between the interrupt and an overflow. */
#define OB1203_WATERMARK_MAX 10
/* An interrupt is given up on when this many samples late, which is still before an overflow. */
#define OB1203_IRQ_GRACE_SAMPLES 2
#define OB1203_POLL_SAMPLES_MAX (OB1203_FIFO_SAMPLES / 2)
/* A chip that is silent for this long, beyond the time to fill its FIFO, has stopped. */
#define OB1203_STALL_MS 1000

/**
 * struct ob1203_level - one look at the FIFO's pointers
 * @samples: whole samples waiting
 * @overwritten: words lost to an overflow; the counter stops at 15
 * @read_pointer: in words
 * @before_ns: just before the look
 * @after_ns: just after it
 */
struct ob1203_level {
	unsigned int samples;
	unsigned int overwritten;
	unsigned int read_pointer;
	s64 before_ns;
	s64 after_ns;
};

struct ob1203_scan_data {
	u32 values[OB1203_SCAN_TIMESTAMP];

	s64 timestamp __aligned(8);
};

static bool ob1203_uses_almost_full(const struct ob1203_stream *stream)
{
	return stream->watermark >= OB1203_ALMOST_FULL_MIN;
}

int ob1203_buffer_configure(struct ob1203 *data)
{
	bool almost_full = ob1203_uses_almost_full(&data->stream);
	unsigned int mark = almost_full ? data->stream.watermark : OB1203_ALMOST_FULL_MIN;
	unsigned int free_words = OB1203_FIFO_WORDS - mark * OB1203_SAMPLE_WORDS;
	const struct reg_sequence config[] = {
		{ OB1203_REG_PPG_CAN_ANA, 0 },
		/* Overflows are only known to be counted with rollover on. */
		{ OB1203_REG_FIFO_CFG,
		  OB1203_FIFO_ROLLOVER | FIELD_PREP(OB1203_FIFO_FREE_WORDS_MASK, free_words) },
		{ OB1203_REG_INT_CFG_1,
		  almost_full ? OB1203_INT_ALMOST_FULL : OB1203_INT_PPG_DATA },
	};
	int ret;

	data->irq.source = almost_full ? OB1203_STATUS_ALMOST_FULL : OB1203_STATUS_PPG_DATA;

	ret = ob1203_write_timing(data);
	if (ret)
		return ret;

	return regmap_multi_reg_write(data->regmap, config, ARRAY_SIZE(config));
}

/* Equal pointers mean empty or full. @occupied settles it. */
static int ob1203_read_level(struct ob1203 *data, bool occupied, struct ob1203_level *level)
{
	struct {
		u8 write;
		u8 read;
		u8 overflow;
	} __packed pointers; /* One byte more would pop the FIFO. */
	unsigned int words;
	int ret;

	level->before_ns = ktime_get_boottime_ns();
	ret = regmap_bulk_read(data->regmap, OB1203_REG_FIFO_WR_PTR, &pointers, sizeof(pointers));
	if (ret)
		return ret;
	level->after_ns = ktime_get_boottime_ns();
	data->stream.seen_ns = level->after_ns;

	words = (pointers.write - pointers.read) & OB1203_FIFO_PTR_MASK;
	if (!words && occupied)
		words = OB1203_FIFO_WORDS;

	level->samples = words / OB1203_SAMPLE_WORDS;
	level->overwritten = pointers.overflow & OB1203_FIFO_OVERFLOW_MASK;
	level->read_pointer = pointers.read & OB1203_FIFO_PTR_MASK;

	return 0;
}

/* One transfer, unless the adapter cannot manage it; then each ends on a whole sample. */
static int ob1203_read_fifo(struct ob1203 *data, u8 *bytes, unsigned int size)
{
	unsigned int done, burst;
	int ret;

	for (done = 0; done < size; done += burst) {
		burst = min(size - done, data->stream.burst_bytes);
		ret = regmap_noinc_read(data->regmap, OB1203_REG_FIFO_DATA, bytes + done, burst);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * When the newest sample in the FIFO was taken. The interrupt dates the one that raised it;
 * without that, carry on from the last batch. Either way it was within a period of the look.
 */
static s64 ob1203_newest_ns(const struct ob1203_stream *stream, const struct ob1203_level *level)
{
	int raised_at = ob1203_uses_almost_full(stream) ? stream->watermark : stream->backlog + 1;
	s64 period_ns = stream->timeline.period_ns;
	s64 newest_ns;

	if (stream->irq_ns)
		newest_ns = stream->irq_ns + ((int)level->samples - raised_at) * period_ns;
	else
		newest_ns = timeline_predict(&stream->timeline, level->samples);

	return clamp(newest_ns, level->before_ns - period_ns, level->after_ns);
}

static void ob1203_push_sample(struct ob1203 *data, const u8 *bytes)
{
	struct iio_dev *indio_dev = data->indio_dev;
	u32 values[OB1203_SCAN_TIMESTAMP];
	struct ob1203_scan_data scan;
	unsigned int index, count = 0;
	s64 time_ns;

	values[OB1203_SCAN_IR] = get_unaligned_le24(bytes) & GENMASK(OB1203_WORD_BITS - 1, 0);
	values[OB1203_SCAN_RED] =
		get_unaligned_le24(bytes + OB1203_WORD_BYTES) & GENMASK(OB1203_WORD_BITS - 1, 0);
	time_ns = timeline_next(&data->stream.timeline, &values[OB1203_SCAN_SEQUENCE]);

	/* Packed here, as the core's demux misplaces the timestamp if it drops the last channel. */
	memset(&scan, 0, sizeof(scan));
	for_each_set_bit(index, indio_dev->active_scan_mask, ARRAY_SIZE(values))
		scan.values[count++] = values[index];

	/* If the reader's queue is full the sample is dropped, and the sequence shows it. */
	iio_push_to_buffers_with_timestamp(indio_dev, &scan, time_ns);
}

static void ob1203_push(struct ob1203 *data, const u8 *bytes, const struct ob1203_level *level)
{
	struct ob1203_stream *stream = &data->stream;
	unsigned int i;

	timeline_read_clock(&stream->timeline, data->indio_dev);
	timeline_place(&stream->timeline, level->samples, ob1203_newest_ns(stream, level));
	for (i = 0; i < level->samples; i++)
		ob1203_push_sample(data, bytes + i * OB1203_SAMPLE_BYTES);
}

/* After an overflow the read pointer no longer marks the oldest word, so nothing is usable. */
static int ob1203_discard(struct ob1203 *data, const struct ob1203_level *level)
{
	dev_dbg(data->dev, "FIFO overflow\n");
	timeline_lose(&data->stream.timeline,
		      OB1203_FIFO_SAMPLES + level->overwritten / OB1203_SAMPLE_WORDS);

	return ob1203_run_afresh(data, OB1203_MODE_PPG);
}

/*
 * Looks again after a read. The status is taken so that its flags can only mean samples that are
 * still in the FIFO; the pointers show whether the chip gave the words that it was asked for.
 */
static int ob1203_verify(struct ob1203 *data, const struct ob1203_level *before,
			 struct ob1203_level *after)
{
	unsigned int expected = before->read_pointer + before->samples * OB1203_SAMPLE_WORDS;
	int ret;

	ret = ob1203_read_status(data);
	if (ret)
		return ret;

	ob1203_take_status(data, OB1203_STATUS_PPG);
	ret = ob1203_check_power(data);
	if (ret)
		return ret;

	ret = ob1203_read_level(data, false, after);
	if (ret)
		return ret;

	return after->read_pointer == (expected & OB1203_FIFO_PTR_MASK) ? 0 : -EIO;
}

static int ob1203_read_batch(struct ob1203 *data, const struct ob1203_level *level)
{
	u8 bytes[OB1203_FIFO_SAMPLES * OB1203_SAMPLE_BYTES];
	struct ob1203_level after;
	int ret;

	ret = ob1203_read_fifo(data, bytes, level->samples * OB1203_SAMPLE_BYTES);
	if (!ret)
		ret = ob1203_verify(data, level, &after);
	if (ret) {
		timeline_lose(&data->stream.timeline, level->samples);
		return ret;
	}

	if (after.overwritten)
		return ob1203_discard(data, &after);

	ob1203_push(data, bytes, level);
	data->stream.backlog = after.samples;

	return 0;
}

static bool ob1203_has_stalled(const struct ob1203_stream *stream, s64 now_ns)
{
	s64 fill_ns = (s64)OB1203_FIFO_SAMPLES * stream->timeline.period_ns;

	return now_ns - stream->progress_ns > fill_ns + (s64)OB1203_STALL_MS * NSEC_PER_MSEC;
}

static int ob1203_drain(struct ob1203 *data)
{
	struct ob1203_stream *stream = &data->stream;
	bool occupied = ob1203_take_status(data, OB1203_STATUS_PPG) || stream->backlog;
	struct ob1203_level level;
	int ret;

	ret = ob1203_read_level(data, occupied, &level);
	if (ret)
		return ret;

	if (level.overwritten)
		return ob1203_discard(data, &level);
	if (!level.samples)
		return ob1203_has_stalled(stream, level.before_ns) ? -ENODATA : 0;

	stream->progress_ns = level.after_ns;
	if (stream->irq_ns && level.samples < stream->watermark) {
		stream->backlog = level.samples;
		return 0;
	}

	return ob1203_read_batch(data, &level);
}

/* Runs inside ob1203_buffer_service(), and so under the lock. */
static irqreturn_t ob1203_trigger_handler(int irq, void *private)
{
	struct iio_poll_func *pf = private;
	struct ob1203 *data = iio_priv(pf->indio_dev);

	data->stream.result = ob1203_drain(data);
	iio_trigger_notify_done(data->stream.trigger);

	return IRQ_HANDLED;
}

/* Returns -ENODATA if the chip has stopped sampling. */
int ob1203_buffer_service(struct ob1203 *data, s64 irq_ns)
{
	data->stream.irq_ns = irq_ns;
	data->stream.result = 0;
	iio_trigger_poll_nested(data->stream.trigger);

	return data->stream.result;
}

/* How long the FIFO can be left, if no interrupt comes. */
s64 ob1203_buffer_wait_ns(const struct ob1203 *data)
{
	const struct ob1203_stream *stream = &data->stream;
	int samples = stream->watermark;
	s64 due_ns;

	if (!data->irq.enabled)
		samples = min(samples, OB1203_POLL_SAMPLES_MAX);
	else if (stream->backlog < stream->watermark)
		samples += OB1203_IRQ_GRACE_SAMPLES;

	samples -= stream->backlog;
	due_ns = stream->seen_ns + (s64)samples * stream->timeline.period_ns;

	return max_t(s64, due_ns - ktime_get_boottime_ns(), 0);
}

static int ob1203_buffer_postenable(struct iio_dev *indio_dev)
{
	struct ob1203 *data = iio_priv(indio_dev);
	int ret;

	guard(mutex)(&data->lock);

	timeline_start(&data->stream.timeline, ob1203_sample_period_ns(data),
		       ktime_get_boottime_ns());

	data->demand.stream = true;
	ret = ob1203_update(data);
	if (ret) {
		data->demand.stream = false;
		ob1203_update(data);
	}

	return ret;
}

static int ob1203_buffer_predisable(struct iio_dev *indio_dev)
{
	struct ob1203 *data = iio_priv(indio_dev);

	guard(mutex)(&data->lock);

	/* The buffer stops even if the chip cannot be reached; standby is then retried. */
	data->demand.stream = false;
	ob1203_update(data);

	return 0;
}

static const struct iio_buffer_setup_ops ob1203_buffer_ops = {
	.postenable = ob1203_buffer_postenable,
	.predisable = ob1203_buffer_predisable,
};

int ob1203_buffer_set_watermark(struct iio_dev *indio_dev, unsigned int watermark)
{
	struct ob1203 *data = iio_priv(indio_dev);

	guard(mutex)(&data->lock);

	data->stream.watermark = min_t(unsigned int, watermark, OB1203_WATERMARK_MAX);

	return 0;
}

static ssize_t hwfifo_enabled_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", iio_buffer_enabled(dev_to_iio_dev(dev)));
}

static ssize_t hwfifo_watermark_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ob1203 *data = iio_priv(dev_to_iio_dev(dev));

	guard(mutex)(&data->lock);

	return sysfs_emit(buf, "%u\n", data->stream.watermark);
}

static ssize_t hwfifo_watermark_min_show(struct device *dev, struct device_attribute *attr,
					 char *buf)
{
	return sysfs_emit(buf, "1\n");
}

static ssize_t hwfifo_watermark_max_show(struct device *dev, struct device_attribute *attr,
					 char *buf)
{
	return sysfs_emit(buf, "%d\n", OB1203_WATERMARK_MAX);
}

static IIO_DEVICE_ATTR_RO(hwfifo_enabled, 0);
static IIO_DEVICE_ATTR_RO(hwfifo_watermark, 0);
static IIO_DEVICE_ATTR_RO(hwfifo_watermark_min, 0);
static IIO_DEVICE_ATTR_RO(hwfifo_watermark_max, 0);

static const struct compat_buffer_attr *ob1203_buffer_attrs[] = {
	COMPAT_BUFFER_ATTR(hwfifo_enabled),
	COMPAT_BUFFER_ATTR(hwfifo_watermark),
	COMPAT_BUFFER_ATTR(hwfifo_watermark_min),
	COMPAT_BUFFER_ATTR(hwfifo_watermark_max),
	NULL,
};

int ob1203_buffer_init(struct ob1203 *data)
{
	size_t limit = regmap_get_raw_read_max(data->regmap);

	data->stream.watermark = 1;
	data->stream.burst_bytes = rounddown(limit ?: UINT_MAX, OB1203_SAMPLE_BYTES);
	if (!data->stream.burst_bytes)
		return dev_err_probe(data->dev, -EOPNOTSUPP, "adapter cannot read a sample\n");

	data->stream.trigger = devm_own_trigger_setup(data->dev, data->indio_dev);
	if (IS_ERR(data->stream.trigger))
		return PTR_ERR(data->stream.trigger);

	return devm_iio_triggered_buffer_setup_ext(data->dev, data->indio_dev, NULL,
						   ob1203_trigger_handler, IIO_BUFFER_DIRECTION_IN,
						   &ob1203_buffer_ops, ob1203_buffer_attrs);
}
