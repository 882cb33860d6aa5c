/* SPDX-License-Identifier: MIT */
#pragma once

#include "tests/firmware-core/portable/check.h"

extern bool has_failed;
