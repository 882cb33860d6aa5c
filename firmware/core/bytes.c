// SPDX-License-Identifier: MIT
#include "firmware/core/bytes.h"

/* A CRC is linear, so the remainder of a byte is the sum of those of its bits. */
#define CRC_BIT(byte, bit, remainder) ((byte) >> (bit)&1 ? UINT32_C(remainder) : 0)
#define CRC_OF(n)                                                                            \
	(CRC_BIT(n, 0, 0x77073096) ^ CRC_BIT(n, 1, 0xee0e612c) ^ CRC_BIT(n, 2, 0x076dc419) ^ \
	 CRC_BIT(n, 3, 0x0edb8832) ^ CRC_BIT(n, 4, 0x1db71064) ^ CRC_BIT(n, 5, 0x3b6e20c8) ^ \
	 CRC_BIT(n, 6, 0x76dc4190) ^ CRC_BIT(n, 7, 0xedb88320))
#define CRC_1(n, s) (uint8_t)(CRC_OF(n) >> (s))
#define CRC_4(n, s) CRC_1(n, s), CRC_1((n) + 1, s), CRC_1((n) + 2, s), CRC_1((n) + 3, s)
#define CRC_16(n, s) CRC_4(n, s), CRC_4((n) + 4, s), CRC_4((n) + 8, s), CRC_4((n) + 12, s)
#define CRC_64(n, s) CRC_16(n, s), CRC_16((n) + 16, s), CRC_16((n) + 32, s), CRC_16((n) + 48, s)
#define CRC_PLANE(s)                                                        \
	{                                                                   \
		CRC_64(0, s), CRC_64(64, s), CRC_64(128, s), CRC_64(192, s) \
	}

/* The usual table, split into bytes, since the RL78 is slow at shifting 32 bits. */
__attribute__((used)) static const uint8_t CRC_PLANES[4][256] = { CRC_PLANE(0), CRC_PLANE(8),
								  CRC_PLANE(16), CRC_PLANE(24) };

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

#ifdef __RL78__
/*
 * The loop below in 32 clocks a byte, where GCC takes 49: it is the largest part of the worst
 * cycle. Arguments are on the stack, and r8 to r11 hold the result.
 */
__asm__(".pushsection .text.bytes_crc32, \"ax\"\n"
	".global _bytes_crc32\n"
	".type _bytes_crc32, @function\n"
	"_bytes_crc32:\n"
	"	movw	ax, [sp+4]\n"
	"	movw	hl, ax\n"
	"	mov	a, [sp+6]\n"
	"	mov	c, a\n"
	"	movw	r8, #0xffff\n"
	"	movw	r10, #0xffff\n"
	"	cmp0	c\n"
	"	bz	$2f\n"
	"1:	mov	a, [hl]\n"
	"	incw	hl\n"
	"	xor	a, r8\n"
	"	mov	b, a\n"
	"	mov	a, _CRC_PLANES[b]\n"
	"	xor	a, r9\n"
	"	mov	r8, a\n"
	"	mov	a, _CRC_PLANES+256[b]\n"
	"	xor	a, r10\n"
	"	mov	r9, a\n"
	"	mov	a, _CRC_PLANES+512[b]\n"
	"	xor	a, r11\n"
	"	mov	r10, a\n"
	"	mov	a, _CRC_PLANES+768[b]\n"
	"	mov	r11, a\n"
	"	dec	c\n"
	"	bnz	$1b\n"
	"2:	xor	r8, #0xff\n"
	"	xor	r9, #0xff\n"
	"	xor	r10, #0xff\n"
	"	xor	r11, #0xff\n"
	"	ret\n"
	".size _bytes_crc32, . - _bytes_crc32\n"
	".popsection");
#else
uint32_t bytes_crc32(const uint8_t *bytes, uint8_t n)
{
	uint8_t crc0 = 0xff, crc1 = 0xff, crc2 = 0xff, crc3 = 0xff;

	for (const uint8_t *end = bytes + n; bytes != end; bytes++) {
		uint8_t index = crc0 ^ *bytes;

		crc0 = crc1 ^ CRC_PLANES[0][index];
		crc1 = crc2 ^ CRC_PLANES[1][index];
		crc2 = crc3 ^ CRC_PLANES[2][index];
		crc3 = CRC_PLANES[3][index];
	}
	return ~get_le32((const uint8_t[]){ crc0, crc1, crc2, crc3 });
}
#endif
