/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Text that somebody else owns. It has no terminator, and may hold any byte. */
struct span {
	const char *start;
	const char *end;
};

static inline struct span span_of(const char *text)
{
	return (struct span){ text, text + strlen(text) };
}

static inline size_t span_length(struct span span)
{
	return span.end - span.start;
}

static inline bool span_is_empty(struct span span)
{
	return span.start == span.end;
}

/* Unlike <ctype.h>, these ignore the locale. */
static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool is_upper(char c)
{
	return c >= 'A' && c <= 'Z';
}

static inline bool is_lower(char c)
{
	return c >= 'a' && c <= 'z';
}

static inline bool is_letter(char c)
{
	return is_upper(c) || is_lower(c) || (unsigned char)c >= 0x80;
}

static inline char to_lower(char c)
{
	return is_upper(c) ? (char)(c - 'A' + 'a') : c;
}

/* Serial ports add NULs, and DOS a closing ^Z. */
static inline bool is_blank(char c)
{
	return (unsigned char)c <= ' ';
}

/* The first byte, or NUL if there is none. */
static inline char span_peek(struct span span)
{
	return span_is_empty(span) ? '\0' : *span.start;
}

/* Moves past the first byte if it is one of `set`. */
static inline bool span_take(struct span *span, const char *set)
{
	char next = span_peek(*span);

	for (; *set; set++) {
		if (*set == next) {
			span->start++;
			return true;
		}
	}
	return false;
}

static inline void span_skip(struct span *span, const char *set)
{
	while (span_take(span, set))
		;
}

/* Moves past `prefix`, which is in lower case, if the text starts with it in any case. */
static inline bool span_take_text(struct span *span, const char *prefix)
{
	struct span rest = *span;

	for (; *prefix; prefix++, rest.start++)
		if (to_lower(span_peek(rest)) != *prefix)
			return false;
	*span = rest;
	return true;
}

static inline struct span span_trim(struct span span)
{
	while (span.start < span.end && is_blank(*span.start))
		span.start++;
	while (span.start < span.end && is_blank(span.end[-1]))
		span.end--;
	return span;
}

/* Takes the next run of bytes that are not blank. */
static inline struct span span_take_word(struct span *span)
{
	*span = span_trim(*span);

	const char *start = span->start;

	while (!is_blank(span_peek(*span)))
		span->start++;
	return (struct span){ start, span->start };
}
