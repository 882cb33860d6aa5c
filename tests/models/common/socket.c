// SPDX-License-Identifier: MIT
#include "socket.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int control_socket(const char *path, bool is_model)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const struct sockaddr *generic = (const struct sockaddr *)&address;
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (strlen(path) >= sizeof(address.sun_path))
		errx(EXIT_FAILURE, "%s: too long for the name of a socket", path);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);

	/* A client binds without a name, and so gets one to which answers can go. */
	if (fd < 0 || bind(fd, generic, is_model ? sizeof(address) : sizeof(sa_family_t)) < 0 ||
	    (!is_model && connect(fd, generic, sizeof(address)) < 0))
		err(EXIT_FAILURE, "%s", path);
	return fd;
}
