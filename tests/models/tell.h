/* SPDX-License-Identifier: MIT */
#pragma once

#include "tests/models/common/command.h"

/* A request of these words, which lasts as long as the enclosing block. */
#define REQUEST(...)                                  \
	(&(struct request){ .words = { __VA_ARGS__ }, \
			    .n_words = ARRAY_SIZE(((const char *[]){ __VA_ARGS__ })) })
