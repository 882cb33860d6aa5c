// SPDX-License-Identifier: MIT
/* usage: watch-attribute PATH. Prints a sysfs attribute, and again at each notification. */

#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct pollfd attribute = { .events = POLLPRI };
	char text[128];
	ssize_t size;

	if (argc != 2)
		errx(2, "usage: watch-attribute PATH");
	attribute.fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (attribute.fd < 0)
		err(EXIT_FAILURE, "%s", argv[1]);

	while ((size = pread(attribute.fd, text, sizeof(text), 0)) > 0)
		if (write(STDOUT_FILENO, text, size) != size || poll(&attribute, 1, -1) < 0)
			err(EXIT_FAILURE, "cannot go on");
	return EXIT_SUCCESS;
}
