// SPDX-License-Identifier: MIT
#include "firmware/core/bytes.h"

/* A CRC is linear, so the remainder of a byte is the sum of those of its bits. */
#define CRC_BIT(byte, bit, remainder) ((byte) >> (bit)&1 ? UINT32_C(remainder) : 0)
#define CRC_1(n)                                                                             \
	(CRC_BIT(n, 0, 0x77073096) ^ CRC_BIT(n, 1, 0xee0e612c) ^ CRC_BIT(n, 2, 0x076dc419) ^ \
	 CRC_BIT(n, 3, 0x0edb8832) ^ CRC_BIT(n, 4, 0x1db71064) ^ CRC_BIT(n, 5, 0x3b6e20c8) ^ \
	 CRC_BIT(n, 6, 0x76dc4190) ^ CRC_BIT(n, 7, 0xedb88320))
#define CRC_4(n) CRC_1(n), CRC_1((n) + 1), CRC_1((n) + 2), CRC_1((n) + 3)
#define CRC_16(n) CRC_4(n), CRC_4((n) + 4), CRC_4((n) + 8), CRC_4((n) + 12)
#define CRC_64(n) CRC_16(n), CRC_16((n) + 16), CRC_16((n) + 32), CRC_16((n) + 48)

static const uint32_t CRC_OF_BYTE[] = { CRC_64(0), CRC_64(64), CRC_64(128), CRC_64(192) };

int32_t get_signed_le24(const uint8_t *bytes)
{
	int16_t high = (int16_t)(bytes[2] ^ 0x80) - 0x80;

	return (int32_t)((uint32_t)high << 16 | get_le16(bytes));
}

uint32_t get_le32(const uint8_t *bytes)
{
	return (uint32_t)get_le16(bytes + 2) << 16 | get_le16(bytes);
}

void put_le32(uint8_t *bytes, uint32_t value)
{
	put_le16(bytes, (uint16_t)value);
	put_le16(bytes + 2, value >> 16);
}

bool bytes_equal(const void *a, const void *b, uint8_t n)
{
	for (const uint8_t *left = a, *right = b; n; n--)
		if (*left++ != *right++)
			return false;
	return true;
}

uint32_t bytes_crc32(const uint8_t *bytes, uint8_t n)
{
	uint32_t crc = UINT32_MAX;

	for (; n; n--)
		crc = crc >> 8 ^ CRC_OF_BYTE[(uint8_t)crc ^ *bytes++];
	return ~crc;
}
