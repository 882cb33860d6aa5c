/* SPDX-License-Identifier: MIT */
#pragma once

#include "clients/vitalsctl/command.h"

extern const struct command analyze_command;
