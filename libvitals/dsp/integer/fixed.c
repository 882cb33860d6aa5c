// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/fixed.h"

int32_t int_multiply(int32_t value, int32_t factor_q16)
{
	int16_t whole = (int16_t)(factor_q16 >> 16);
	uint16_t fraction = (uint16_t)factor_q16;
	uint32_t product = whole ? (uint32_t)value * (uint32_t)whole : 0;

	if (fraction) {
		product += (uint32_t)(value >> 16) * fraction;
		product += ((uint32_t)(uint16_t)value * fraction + INT_Q16_ONE / 2) >> 16;
	}
	return (int32_t)product;
}

uint32_t int_fraction(uint32_t numerator, uint32_t denominator, uint8_t bits)
{
	uint32_t quotient = 0;

	while (bits--) {
		numerator <<= 1;
		quotient <<= 1;
		if (numerator >= denominator) {
			numerator -= denominator;
			quotient++;
		}
	}
	return quotient;
}
