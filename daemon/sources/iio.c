// SPDX-License-Identifier: MIT
/* Every call to libiio is in this file, because its next major version changes them all. */
#include <errno.h>
#include <fcntl.h>
#include <iio.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "common/error.h"
#include "common/number.h"
#include "daemon/sources/front-end.h"

/* The kernel's queue is only four reads long unless raised. This rides out a stall of 6.4 s. */
static const unsigned QUEUED_BLOCKS = 64;
static const double RATE_TOLERANCE = 0.01;

#define UDEV_HINT \
	"Run vitalsd as its service or as root, and check that its udev rules are installed."

struct iio_source {
	struct source source;
	const struct front_end *front_end;
	struct iio_context *context;
	struct iio_device *device;
	struct iio_buffer *buffer;
	struct iio_channel *signals[VITALS_MAX_SIGNALS];
	struct iio_channel *counter;
	struct iio_channel *timestamp;

	size_t n_scans; /* in the buffer since its last refill */
	size_t next_scan;
	bool counting;
	uint32_t next_count;
};

DEFINE_CLEANUP(struct iio_context *, iio_context_destroy)

static bool equals(const char *text, const char *other)
{
	return text && strcmp(text, other) == 0;
}

/*
 * Only one program can hold the device node. Ask first: libiio stops the buffer before it opens
 * the node, which would end the stream of whoever holds it.
 */
static int check_unused(const struct iio_device *device)
{
	char path[64];

	snprintf(path, sizeof(path), "/dev/%s", iio_device_get_id(device));

	int fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return -errno;
	close(fd);
	return 0;
}

/* The kernel leaves the buffer running, and so the LEDs lit, when its reader dies. */
static int stop_buffer(const struct iio_device *device)
{
	return iio_device_attr_write_bool(device, "buffer/enable", false);
}

static int fail_device(const struct iio_device *device, int r, const char *action,
		       struct vitals_error *error)
{
	const char *hint = "Check the sensor's wiring and power, and the kernel log.";

	if (r == -EACCES || r == -EPERM || r == -EROFS)
		hint = UDEV_HINT;
	else if (r == -EBUSY)
		hint = "Stop the other program or sensor that uses it.";
	return fail(error, r, "Cannot %s %s: %s. %s", action, iio_device_get_id(device),
		    strerror(-r), hint);
}

static int find_device(struct iio_source *self, const char *name, struct vitals_error *error)
{
	/* A context is a snapshot, so a device that has come back needs a new one. */
	self->context = iio_create_local_context();
	if (!self->context && errno != ENOENT)
		return fail(error, -EIO, "Cannot list the IIO devices: %s.", strerror(errno));

	for (unsigned i = 0; self->context && i < iio_context_get_devices_count(self->context);
	     i++) {
		struct iio_device *device = iio_context_get_device(self->context, i);
		const char *id = iio_device_get_id(device);

		/* "iio:device0" is a whole source, and "iio:iio:device0" names the same. */
		if (!equals(iio_device_get_name(device), name) &&
		    !equals(iio_device_get_label(device), name) && !equals(id, name) &&
		    !(strncmp(id, "iio:", 4) == 0 && equals(id + 4, name)))
			continue;
		/* Which of two comes first changes between boots, and they are two people. */
		if (self->device)
			return fail(
				error, -ENOTUNIQ,
				"Both %s and %s are called '%s'. Name one by its label or number.",
				iio_device_get_id(self->device), id, name);
		self->device = device;
	}
	if (!self->device)
		return fail(
			error, -ENODEV,
			"There is no IIO device '%s'. Check the wiring, and that its driver and "
			"device-tree overlay are loaded.",
			name);

	self->front_end = front_end_find(iio_device_get_name(self->device));
	if (!self->front_end)
		return fail(error, -EOPNOTSUPP,
			    "IIO device '%s' is not a sensor that vitalsd knows. Name an OB1203.",
			    name);
	return 0;
}

static int find_channel(const struct iio_source *self, const char *id, bool output,
			struct iio_channel **ret, struct vitals_error *error)
{
	*ret = iio_device_find_channel(self->device, id, output);
	if (!*ret)
		return fail(error, -ENXIO,
			    "%s has no channel '%s'. Load the driver that came with this vitalsd.",
			    iio_device_get_id(self->device), id);
	return 0;
}

static int enable_channel(const struct iio_source *self, const char *id, struct iio_channel **ret,
			  struct vitals_error *error)
{
	int r = find_channel(self, id, false, ret, error);

	if (r >= 0)
		iio_channel_enable(*ret);
	return r;
}

static int enable_channels(struct iio_source *self, struct vitals_error *error)
{
	const struct front_end *front_end = self->front_end;
	int r = enable_channel(self, "timestamp", &self->timestamp, error);

	if (r >= 0)
		r = enable_channel(self, front_end->counter, &self->counter, error);
	for (size_t i = 0; r >= 0 && i < VITALS_MAX_SIGNALS && front_end->signals[i].channel; i++) {
		self->source.roles[self->source.n_roles++] = front_end->signals[i].role;
		r = enable_channel(self, front_end->signals[i].channel, &self->signals[i], error);
	}
	return r;
}

/* Says what the device takes in place of `value`. Each raw step is `scale` of the key's unit. */
static int fail_refused(const char *key, double value, double scale, const char *available,
			struct vitals_error *error)
{
	bool is_range = *available == '['; /* [least step most] */
	char offer[256] = "";
	double number;

	for (available += is_range; number_take(&available, &number);) {
		size_t used = strlen(offer);

		if (is_range)
			snprintf(offer, sizeof(offer), "at most %g", round(number * scale));
		else
			snprintf(offer + used, sizeof(offer) - used, "%s%g",
				 used ? ", " : "one of ", number * scale);
	}
	return fail(error, -EINVAL, "The sensor refuses %s = %g. Give %s.", key, value,
		    *offer ? offer : "another value");
}

/* What a configuration key sets. */
struct attribute {
	const char *key;
	const char *name;
	const struct iio_channel *channel; /* NULL for the device's own */
	double step;			   /* of a raw attribute, in the key's unit; else 0 */
};

static int set_attribute(const struct iio_source *self, struct attribute attribute, double value,
			 struct vitals_error *error)
{
	const struct iio_channel *channel = attribute.channel;
	char text[64], available[512];

	if (isnan(value))
		return 0;
	snprintf(text, sizeof(text), "%.9g",
		 attribute.step ? round(value / attribute.step) : value);

	ssize_t r = channel ? iio_channel_attr_write(channel, attribute.name, text) :
			      iio_device_attr_write(self->device, attribute.name, text);

	if (r != -EINVAL && r != -ERANGE)
		return r < 0 ? fail_device(self->device, r, "set up", error) : 0;

	snprintf(text, sizeof(text), "%s_available", attribute.name);
	r = channel ? iio_channel_attr_read(channel, text, available, sizeof(available)) :
		      iio_device_attr_read(self->device, text, available, sizeof(available));
	return fail_refused(attribute.key, value, attribute.step ?: 1, r > 0 ? available : "",
			    error);
}

static int set_led(const struct iio_source *self, const char *id, const char *key,
		   double current_ma, struct vitals_error *error)
{
	struct iio_channel *led;
	double step_ma;
	int r = find_channel(self, id, true, &led, error);

	if (r < 0)
		return r;
	r = iio_channel_attr_read_double(led, "scale", &step_ma);
	if (r < 0)
		return fail_device(self->device, r, "read the LED scale of", error);
	return set_attribute(self, (struct attribute){ key, "raw", led, step_ma }, current_ma,
			     error);
}

static int set_optics(const struct iio_source *self, const struct source_config *config,
		      struct vitals_error *error)
{
	const struct front_end *front_end = self->front_end;
	struct iio_channel *receiver;
	int r = set_led(self, front_end->red_led, "led.red_ma", config->led.red_ma, error);

	if (r >= 0)
		r = set_led(self, front_end->ir_led, "led.ir_ma", config->led.ir_ma, error);
	if (r >= 0)
		r = find_channel(self, front_end->gain, false, &receiver, error);
	if (r < 0)
		return r;
	return set_attribute(self,
			     (struct attribute){ "iio.gain", "hardwaregain", .channel = receiver },
			     config->iio.gain, error);
}

/* Unless the user chose, the most that the device offers, for the least noise. NaN if none. */
static double choose_oversampling(const struct iio_source *self, const struct source_config *config)
{
	double most = NAN, ratio;
	char list[256];

	if (!isnan(config->iio.oversampling) ||
	    iio_device_attr_read(self->device, "oversampling_ratio_available", list, sizeof(list)) <
		    0)
		return config->iio.oversampling;
	for (const char *text = list; number_take(&text, &ratio);)
		most = fmax(most, ratio);
	return most;
}

static int set_timing(struct iio_source *self, const struct source_config *config,
		      struct vitals_error *error)
{
	static const struct attribute RATE = { "iio.rate", .name = "sampling_frequency" };
	static const struct attribute OVERSAMPLING = { "iio.oversampling",
						       .name = "oversampling_ratio" };
	double wanted_hz = config->iio.rate_hz, *rate_hz = &self->source.rate_hz;
	int r = iio_device_attr_write(self->device, "current_timestamp_clock", "monotonic");

	if (r < 0)
		return fail_device(self->device, r, "set up", error);
	/* The rate goes first: it decides which ratios there are. */
	r = set_attribute(self, RATE, wanted_hz, error);
	if (r >= 0)
		r = set_attribute(self, OVERSAMPLING, choose_oversampling(self, config), error);
	if (r < 0)
		return r;

	r = iio_device_attr_read_double(self->device, RATE.name, rate_hz);
	if (r < 0)
		return fail_device(self->device, r, "read the rate of", error);
	if (fabs(*rate_hz / wanted_hz - 1) > RATE_TOLERANCE)
		return fail(error, -EINVAL, "The sensor gives %g Hz, not %g. Change iio.rate.",
			    *rate_hz, wanted_hz);
	return 0;
}

static int start_buffer(struct iio_source *self, struct vitals_error *error)
{
	size_t n_scans = ceil(self->source.rate_hz * BLOCK_INTERVAL_USEC / USEC_PER_SEC);
	int r = iio_device_set_kernel_buffers_count(self->device, QUEUED_BLOCKS);

	if (r < 0)
		return fail_device(self->device, r, "start", error);
	/* libiio makes this size the watermark too, so the kernel wakes us once for each block. */
	self->buffer = iio_device_create_buffer(self->device, n_scans, false);
	r = self->buffer ? iio_buffer_set_blocking_mode(self->buffer, false) : -errno;
	if (r >= 0)
		r = self->source.fd = iio_buffer_get_poll_fd(self->buffer);
	return r < 0 ? fail_device(self->device, r, "start", error) : 0;
}

static void iio_close(struct source *source)
{
	struct iio_source *self = (struct iio_source *)source;

	if (self->buffer)
		iio_buffer_destroy(self->buffer);
	iio_context_destroyp(&self->context);
	free(self);
}

DEFINE_CLEANUP(struct source *, iio_close)

static int iio_open(struct source **ret, const struct source_config *config,
		    struct vitals_error *error)
{
	struct iio_source *self = calloc(1, sizeof(*self));

	if (!self)
		return fail(error, -ENOMEM, "Out of memory.");

	_cleanup_(iio_closep) struct source *source = &self->source;
	int r = find_device(self, config->argument, error);

	if (r < 0)
		return r;
	source->defaults = self->front_end->defaults;

	r = check_unused(self->device);
	if (r >= 0)
		r = stop_buffer(self->device);
	if (r < 0)
		return fail_device(self->device, r, "open", error);

	r = enable_channels(self, error);
	if (r >= 0)
		r = set_timing(self, config, error);
	if (r >= 0)
		r = set_optics(self, config, error);
	if (r >= 0)
		r = start_buffer(self, error);
	if (r >= 0)
		*ret = TAKE(source);
	return r;
}

/* The value of a channel in the next scan. */
static int64_t scan_value(const struct iio_source *self, const struct iio_channel *channel)
{
	const struct iio_data_format *format = iio_channel_get_data_format(channel);
	const char *first = iio_buffer_first(self->buffer, channel);
	union {
		int8_t s8;
		int16_t s16;
		int32_t s32;
		int64_t s64;
	} value = { .s64 = 0 };

	iio_channel_convert(channel, &value,
			    first + self->next_scan * iio_buffer_step(self->buffer));
	switch (format->length) {
	case 8:
		return format->is_signed ? value.s8 : (uint8_t)value.s8;
	case 16:
		return format->is_signed ? value.s16 : (uint16_t)value.s16;
	case 32:
		return format->is_signed ? value.s32 : (int64_t)(uint32_t)value.s32;
	default:
		return value.s64;
	}
}

/* Moves scans into the block, up to the next gap. */
static void take_scans(struct iio_source *self, struct block *block)
{
	float *sample = block->frames;

	block->lost = block->n_frames = 0;
	while (self->next_scan < self->n_scans && block->n_frames < BLOCK_MAX_FRAMES) {
		uint32_t count = scan_value(self, self->counter);
		uint32_t lost = self->counting ? count - self->next_count : 0;

		if (lost > 0 && block->n_frames > 0)
			return;
		self->counting = true;
		self->next_count = count + 1;

		for (size_t i = 0; i < self->source.n_roles; i++)
			*sample++ = scan_value(self, self->signals[i]);
		block->time = scan_value(self, self->timestamp) / NSEC_PER_USEC;
		block->lost += lost;
		block->n_frames++;
		self->next_scan++;
	}
}

static int iio_read(struct source *source, struct block *block, struct vitals_error *error)
{
	struct iio_source *self = (struct iio_source *)source;

	if (self->next_scan == self->n_scans) {
		ssize_t size = iio_buffer_refill(self->buffer);

		if (size == -EAGAIN || size == 0)
			return SOURCE_EMPTY;
		if (size < 0)
			return fail_device(self->device, size, "read", error);
		self->n_scans = size / iio_buffer_step(self->buffer);
		self->next_scan = 0;
	}
	take_scans(self, block);
	return SOURCE_BLOCK;
}

int iio_source_power_down(struct vitals_error *error)
{
	_cleanup_(iio_context_destroyp) struct iio_context *context = iio_create_local_context();
	int result = 0;

	if (!context && errno != ENOENT)
		return fail(error, -EIO, "Cannot list the IIO devices: %s.", strerror(errno));

	for (unsigned i = 0; context && i < iio_context_get_devices_count(context); i++) {
		const struct iio_device *device = iio_context_get_device(context, i);

		if (!front_end_find(iio_device_get_name(device)))
			continue;

		int r = check_unused(device);

		if (r >= 0)
			r = stop_buffer(device);
		if (r < 0 && r != -EBUSY)
			result = fail_device(device, r, "stop", error);
	}
	return result;
}

const struct source_type iio_source_type = {
	.name = "iio",
	.has_argument = true,
	.stall_hint = "Check the sensor's interrupt wire and power, and the kernel log.",
	.open = iio_open,
	.read = iio_read,
	.close = iio_close,
};
