// SPDX-License-Identifier: MIT
#include "command.h"

#include <stdint.h>

#include "common/number.h"

static bool token_is(const char *token, size_t length, const char *word)
{
	return strlen(word) == length && strncmp(token, word, length) == 0;
}

static bool argument_fits(const char *token, size_t length, const char *word, double *number)
{
	if (token_is(token, length, "NAME"))
		return true;
	if (!number_parse(word, number))
		return false;
	if (token_is(token, length, "COUNT"))
		return *number >= 0 && *number <= INT32_MAX && *number == floor(*number);
	return token_is(token, length, "NUMBER");
}

bool request_is(struct request *request, const char *pattern)
{
	size_t n_arguments = 0;

	for (size_t i = 0; i < request->n_words; i++) {
		const char *word = request->words[i];
		size_t length = strcspn(pattern, " ");

		if (argument_fits(pattern, length, word, &request->number[n_arguments]))
			request->text[n_arguments++] = word;
		else if (!length || !token_is(pattern, length, word))
			return false;
		pattern += length + strspn(pattern + length, " ");
	}
	return *pattern == '\0';
}
