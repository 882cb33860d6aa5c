// SPDX-License-Identifier: MIT
/* usage: iio-events /dev/iio:deviceN. Prints "ready", then each proximity event's direction. */

#include <err.h>
#include <fcntl.h>
#include <linux/iio/events.h>
#include <linux/iio/types.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char *describe(__u64 code)
{
	if (IIO_EVENT_CODE_EXTRACT_CHAN_TYPE(code) != IIO_PROXIMITY ||
	    IIO_EVENT_CODE_EXTRACT_TYPE(code) != IIO_EV_TYPE_THRESH)
		return "other";
	return IIO_EVENT_CODE_EXTRACT_DIR(code) == IIO_EV_DIR_RISING ? "rising" : "falling";
}

int main(int argc, char **argv)
{
	struct iio_event_data event;
	int device_fd, event_fd;

	if (argc != 2)
		errx(2, "usage: iio-events /dev/iio:deviceN");
	device_fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (device_fd < 0 || ioctl(device_fd, IIO_GET_EVENT_FD_IOCTL, &event_fd) < 0)
		err(EXIT_FAILURE, "%s", argv[1]);
	/* Only one process can have the device open, and a reader of samples may want it. */
	close(device_fd);

	setlinebuf(stdout);
	puts("ready");
	while (read(event_fd, &event, sizeof(event)) == sizeof(event))
		puts(describe(event.id));
	return EXIT_SUCCESS;
}
