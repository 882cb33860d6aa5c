// SPDX-License-Identifier: MIT
/* modelctl: sends a command to a running model, and prints the answer. */

#include <err.h>
#include <string.h>

#include "tests/models/common/command.h"
#include "tests/models/common/socket.h"

/* Long enough for a model to load a recording. */
static const struct timeval TIMEOUT = { .tv_sec = 60 };

int main(int argc, char **argv)
{
	char packet[COMMAND_MAX_BYTES];
	ssize_t size = 0;
	int fd;

	if (argc < 3)
		errx(2, "usage: modelctl SOCKET COMMAND...");
	for (int i = 2; i < argc; i++) {
		size_t length = strlen(argv[i]) + 1;

		if (size + length > sizeof(packet))
			errx(2, "the command is too long");
		memcpy(packet + size, argv[i], length);
		size += length;
	}

	fd = control_socket(argv[1], false);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &TIMEOUT, sizeof(TIMEOUT)) < 0 ||
	    send(fd, packet, size, 0) < 0)
		err(EXIT_FAILURE, "cannot reach the model");
	size = recv(fd, packet, sizeof(packet) - 1, 0);
	if (size < 1)
		err(EXIT_FAILURE, "the model does not answer");
	packet[size] = '\0';

	if (packet[0] != COMMAND_OK)
		errx(EXIT_FAILURE, "%s: %s", argv[2], packet + 1);
	if (size > 1)
		puts(packet + 1);
	return EXIT_SUCCESS;
}
