// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "clients/vitalsctl/command.h"

const char *invocation_option(const struct invocation *invocation, const char *name)
{
	for (size_t i = invocation->n_arguments; i-- > 0;) {
		const struct argument *argument = &invocation->arguments[i];

		if (argument->option && strcmp(argument->option, name) == 0)
			return argument->value;
	}
	return NULL;
}

const char *invocation_operand(const struct invocation *invocation, size_t index)
{
	for (size_t i = 0; i < invocation->n_arguments; i++)
		if (!invocation->arguments[i].option && index-- == 0)
			return invocation->arguments[i].value;
	return NULL;
}

void complain(const char *format, ...)
{
	va_list arguments;

	/* Keeps the two streams in order where they share a file. */
	fflush(stdout);
	fputs("vitalsctl: ", stderr);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
}
