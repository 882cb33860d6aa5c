/* SPDX-License-Identifier: MIT */
/*
 * There is no C library, but the compiler calls these to copy and clear structures. Its own loops
 * take several times as long. Arguments are on the stack, above the 4-byte return address.
 */

/* GCC's virtual register for a function's result. */
RESULT = 0xffef0

/* Starts a function of (to, from or value, size), with `to` in DE and the second in HL. */
.macro begin name
	.section .text.\name, "ax"
	.global \name
	.type \name, @function
\name:
	movw	ax, [sp+4]
	movw	RESULT, ax
	movw	de, ax
	movw	ax, [sp+6]
	movw	hl, ax
	/* C counts the bytes of a round, and B the rounds; only the first may be short of 256. */
	movw	ax, [sp+8]
	movw	bc, ax
	cmpw	ax, #0
	bz	$2f
	cmp0	c
	skz
	inc	b
1:
.endm

/* Stores A, and goes on to the next byte. */
.macro end name
	mov	[de], a
	incw	de
	dec	c
	bnz	$1b
	dec	b
	bnz	$1b
2:	ret
	.size \name, . - \name
.endm

begin _memcpy
	mov	a, [hl]
	incw	hl
end _memcpy

begin _memset
	mov	a, l
end _memset
