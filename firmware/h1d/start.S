/* SPDX-License-Identifier: MIT */
/* From reset to main(). The bounds come from image.ld, and all are even. */

PMC = 0xffffe
/* GCC's virtual register for a function's result. */
RESULT = 0xffef0

	.section .lowtext.reset, "ax"
	.global _reset
	.type _reset, @function
_reset:
	sel	rb0
	movw	sp, #%lo16(stack_top)
	/* Near pointers to constants go through the mirror of the first 64 KB. */
	mov	!%lo16(PMC), #0

	/* Reading a byte that was never written may be a parity error, so clear the stack too. */
	movw	hl, #%lo16(ram_start)
1:	clrw	ax
	movw	[hl], ax
	incw	hl
	incw	hl
	movw	ax, hl
	cmpw	ax, #%lo16(ram_clear_end)
	bnz	$1b

	mov	es, #%hi8(data_image)
	movw	de, #%lo16(data_image)
	movw	hl, #%lo16(data_start)
	br	$3f
2:	movw	ax, es:[de]
	movw	[hl], ax
	incw	de
	incw	de
	incw	hl
	incw	hl
3:	movw	ax, hl
	cmpw	ax, #%lo16(data_end)
	bnz	$2b

	call	!!_main

	/* Only test programs get here. The simulator ends at a HALT, with A as its exit status. */
	mov	a, RESULT
4:	halt
	br	$4b
	.size _reset, . - _reset
