/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OB1203_H
#define OB1203_H

#include <linux/cleanup.h>
#include <linux/hrtimer.h>
#include <linux/iio/iio.h>
#include <linux/mutex.h>
#include <linux/regmap.h>
#include <linux/workqueue.h>

#include "../common/timeline.h"
#include "../compat.h"
#include "registers.h"

#define OB1203_PROXIMITY_PERIOD_MS 100

enum ob1203_scan {
	OB1203_SCAN_IR,
	OB1203_SCAN_RED,
	OB1203_SCAN_SEQUENCE,
	OB1203_SCAN_TIMESTAMP,
};

enum ob1203_led {
	OB1203_LED_IR,
	OB1203_LED_RED,
	OB1203_LED_PROXIMITY,
	OB1203_LEDS,
};

/**
 * struct ob1203_settings - what user space chose; written to the chip whenever it starts
 * @led_current: in register steps
 * @gain: the code of the gain that PPG and proximity share
 * @rate: an index into the table of output rates
 * @averaging: log2 of the oversampling ratio
 * @light_time: an index into the table of integration times
 * @light_gain: the code of the light sensor's gain
 */
struct ob1203_settings {
	u16 led_current[OB1203_LEDS];
	u8 gain;
	u8 rate;
	u8 averaging;
	u8 light_time;
	u8 light_gain;
};

/**
 * struct ob1203_demand - who wants what of the chip, besides proximity events
 * @stream: the buffer is enabled
 * @proximity: a read of the proximity channel is waiting
 * @light: a read of a light channel is waiting
 * @halt: suspend, shutdown or unbind; overrides the rest
 */
struct ob1203_demand {
	bool stream;
	bool proximity;
	bool light;
	bool halt;
};

/**
 * struct ob1203_threshold - one direction of proximity event
 * @level: the threshold
 * @enabled: user space wants the event
 * @beyond: the event was sent, and the reading has not come back since
 */
struct ob1203_threshold {
	u16 level;
	bool enabled;
	bool beyond;
};

/**
 * struct ob1203_stream - state of the PPG buffer
 * @trigger: fires when the FIFO needs attention
 * @timeline: numbers and dates the samples
 * @burst_bytes: the most that one transfer can take from the FIFO, in whole samples
 * @watermark: the FIFO level to read at, in samples
 * @backlog: samples that were in the FIFO when it was last seen
 * @seen_ns: when that was
 * @progress_ns: when the chip was last started, or seen to produce a sample
 * @irq_ns: for the trigger handler: when the interrupt came, or 0 if none did
 * @result: from the trigger handler: 0 or an error
 */
struct ob1203_stream {
	struct iio_trigger *trigger;
	struct timeline timeline;
	unsigned int burst_bytes;
	unsigned int watermark;
	unsigned int backlog;
	s64 seen_ns;
	s64 progress_ns;
	s64 irq_ns;
	int result;
};

/**
 * struct ob1203_irq - the interrupt line, and how far it is trusted
 * @number: 0 if there is no wire
 * @source: the status flag that raises it in the current mode
 * @enabled: it is unmasked
 * @time_ns: when it fired; 0 once its thread has taken that
 * @retry_ns: it misbehaved, and stays masked until then
 * @spurious: interrupts in a row that the status did not explain
 * @missed: events in a row that raised no interrupt
 * @reported: the log has been told that it misbehaves
 */
struct ob1203_irq {
	int number;
	u16 source;
	bool enabled;
	atomic64_t time_ns;
	s64 retry_ns;
	unsigned int spurious;
	unsigned int missed;
	bool reported;
};

/**
 * struct ob1203 - one chip. Times are on CLOCK_BOOTTIME, so that a suspend counts as a gap.
 * @dev: the I2C client
 * @regmap: its registers, uncached: many reset values are unknown
 * @indio_dev: the PPG and proximity device
 * @timer: queues @work, to poll or to check on the interrupt
 * @work: see @timer
 * @single_lock: lets one single reading wait at a time; taken before @lock
 * @lock: protects the chip and the members below
 * @settings: what to measure with
 * @demand: what should be running
 * @mode: what the PPG and proximity engine is running
 * @light_on: the light sensor is running
 * @fault: an error that left the chip's state unknown, until a restart succeeds
 * @pending: status flags that were read, and so cleared on the chip, but not yet acted on
 * @fresh: OB1203_STATUS_*_DATA flags seen since a single reading began to wait
 * @rising: the proximity event for something coming near
 * @falling: the proximity event for its leaving
 * @stream: the PPG buffer
 * @irq: the interrupt line
 */
struct ob1203 {
	struct device *dev;
	struct regmap *regmap;
	struct iio_dev *indio_dev;
	struct hrtimer timer;
	struct work_struct work;
	struct mutex single_lock; /* see above */
	struct mutex lock;	  /* see above */
	struct ob1203_settings settings;
	struct ob1203_demand demand;
	enum ob1203_mode mode;
	bool light_on;
	int fault;
	u16 pending;
	u16 fresh;
	struct ob1203_threshold rising;
	struct ob1203_threshold falling;
	struct ob1203_stream stream;
	struct ob1203_irq irq;
};

/* Functions that touch the chip need @lock held, unless their comment says otherwise. */

/* chip.c */
int ob1203_write_word(struct ob1203 *data, unsigned int reg, u16 value);
int ob1203_read_word(struct ob1203 *data, unsigned int reg, u16 *value);
int ob1203_read_status(struct ob1203 *data);
bool ob1203_take_status(struct ob1203 *data, u16 flags);
int ob1203_check_power(struct ob1203 *data);
int ob1203_reset(struct ob1203 *data);
int ob1203_run_afresh(struct ob1203 *data, enum ob1203_mode mode);
int ob1203_meet_demand(struct ob1203 *data);

/* service.c */
int ob1203_service_init(struct ob1203 *data, int irq);
int ob1203_update(struct ob1203 *data);
int ob1203_check(struct ob1203 *data, int ret);
int ob1203_measure_once(struct ob1203 *data, bool *demand, u16 flag, unsigned int reg, u8 *value,
			size_t size);
void ob1203_halt(struct ob1203 *data);
void ob1203_wake(struct ob1203 *data);

/* channels.c */
void ob1203_channels_init(struct ob1203 *data);
u32 ob1203_sample_period_ns(const struct ob1203 *data);
int ob1203_write_optics(struct ob1203 *data);
int ob1203_write_timing(struct ob1203 *data);

/* buffer.c */
int ob1203_buffer_init(struct ob1203 *data);
int ob1203_buffer_set_watermark(struct iio_dev *indio_dev, unsigned int watermark);
int ob1203_buffer_configure(struct ob1203 *data);
int ob1203_buffer_service(struct ob1203 *data, s64 irq_ns);
s64 ob1203_buffer_wait_ns(const struct ob1203 *data);

/* proximity.c */
int ob1203_proximity_configure(struct ob1203 *data);
int ob1203_proximity_service(struct ob1203 *data);
int ob1203_proximity_read(struct ob1203 *data, int *val);
int ob1203_read_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     enum iio_event_type type, enum iio_event_direction dir);
int ob1203_write_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			      enum iio_event_type type, enum iio_event_direction dir,
			      compat_event_state state);
int ob1203_read_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			    enum iio_event_type type, enum iio_event_direction dir,
			    enum iio_event_info info, int *val, int *val2);
int ob1203_write_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     enum iio_event_type type, enum iio_event_direction dir,
			     enum iio_event_info info, int val, int val2);

/* light.c */
int ob1203_light_register(struct ob1203 *data);
int ob1203_light_configure(struct ob1203 *data);

/* The index of a value in a table of IIO_VAL_INT_PLUS_MICRO pairs, or -EINVAL. */
static inline int ob1203_find(const int (*table)[2], int count, int val, int val2)
{
	int i;

	for (i = 0; i < count; i++)
		if (table[i][0] == val && table[i][1] == val2)
			return i;

	return -EINVAL;
}

#endif
