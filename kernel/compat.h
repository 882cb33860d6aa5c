/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between Linux 6.1 and 6.18. Kbuild finds the HAVE_ features in the headers. */
#ifndef VITALSD_COMPAT_H
#define VITALSD_COMPAT_H

#include <linux/hrtimer.h>

#ifdef HAVE_LINUX_UNALIGNED
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock_id, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock_id, mode);
	timer->function = function;
}
#endif

/* The member of struct i2c_driver that takes a probe function with one argument. */
#ifdef HAVE_I2C_PROBE_NEW
#define compat_i2c_probe probe_new
#else
#define compat_i2c_probe probe
#endif

/* The type of the last argument of write_event_config(). */
#ifdef HAVE_IIO_BOOL_EVENT_STATE
#define compat_event_state bool
#else
#define compat_event_state int
#endif

/* The structure that a buffer's attribute list points to, and an entry of that list. */
#ifdef HAVE_IIO_DEV_ATTR_IN_BUFFER
#define compat_buffer_attr iio_dev_attr
#define COMPAT_BUFFER_ATTR(name) (&iio_dev_attr_##name)
#else
#define compat_buffer_attr attribute
#define COMPAT_BUFFER_ATTR(name) (&iio_dev_attr_##name.dev_attr.attr)
#endif

#ifndef HAVE_IIO_TRIGGER_POLL_NESTED
#define iio_trigger_poll_nested iio_trigger_poll_chained
#endif

#endif
