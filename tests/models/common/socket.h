/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <sys/socket.h>
#include <sys/un.h>

/* Opens either end of a model's control socket, or exits with a message. */
int control_socket(const char *path, bool is_model);
