/* SPDX-License-Identifier: MIT */
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/error.h"

/*
 * modelctl sends a model one packet: the words of a command, each ended by a NUL. The answer is one
 * packet too: COMMAND_OK or COMMAND_FAILED, then text.
 */
#define COMMAND_MAX_BYTES 4096
#define COMMAND_MAX_WORDS 8
#define COMMAND_OK '+'
#define COMMAND_FAILED '-'

struct request {
	const char *words[COMMAND_MAX_WORDS];
	size_t n_words;
	/* Of the matching command: the words that stand for its capitals, and their values. */
	const char *text[COMMAND_MAX_WORDS];
	double number[COMMAND_MAX_WORDS];
	struct vitals_error reply;
};

#define reply(request, ...) fail(&(request)->reply, 0, __VA_ARGS__)

/*
 * Matches a request against a pattern such as "set NAME NUMBER". NAME stands for any word, NUMBER
 * for any number, and COUNT for a whole number from 0 to INT32_MAX, which may be hexadecimal.
 */
bool request_is(struct request *request, const char *pattern);

/* Each layer of a model returns this for a command that belongs to another. */
#define COMMAND_UNKNOWN (-EBADRQC)
