/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline uint16_t get_le16(const uint8_t *bytes)
{
	return bytes[0] | (uint16_t)bytes[1] << 8;
}

static inline void put_le16(uint8_t *bytes, uint16_t value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = value >> 8;
}

static inline void put_le24(uint8_t *bytes, int32_t value)
{
	put_le16(bytes, (uint16_t)value);
	bytes[2] = (uint8_t)((uint32_t)value >> 16);
}

int32_t get_signed_le24(const uint8_t *bytes);
uint32_t get_le32(const uint8_t *bytes);
void put_le32(uint8_t *bytes, uint32_t value);

/* There is no C library, but every compiler needs memcpy() and memset(). */
#define bytes_copy __builtin_memcpy
#define bytes_clear(bytes, n) __builtin_memset(bytes, 0, n)
bool bytes_equal(const void *a, const void *b, uint8_t n);

/* As in Ethernet and zlib. */
uint32_t bytes_crc32(const uint8_t *bytes, uint8_t n);
