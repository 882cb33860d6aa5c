/* SPDX-License-Identifier: MIT */
/* The R5F11NGG's memory map, which the R5F11PLG is assumed to share; see unconfirmed.h. */

OUTPUT_ARCH(rl78)
ENTRY(_reset)

/* The assembler computes parts of addresses relative to this. */
__rl78_abs__ = 0;

ram_start = DEFINED(ram_start) ? ram_start : 0xfe900;
/* Up to register bank 0, which the loop that clears RAM works in. */
ram_clear_end = 0xffef8;
/* The stack grows down from the transfer controller's table. */
stack_top = 0xffd00;

SECTIONS
{
	.vectors 0x00000 : { KEEP(*(.vectors)) }
	.options 0x000c0 : { KEEP(*(.options)) }

	/* Near pointers see flash from 0x2000 to 0xe8ff. */
	.rodata 0x02000 : { *(.rodata .rodata.*) }
	ASSERT(. <= 0x0e900, "The constants do not fit the mirrored flash.")

	/* Vectors and pointers to functions have 16 bits. */
	.lowtext : { *(.plt) *(.lowtext .lowtext.*) }
	ASSERT(. <= 0x10000, "The handlers do not fit the first 64 KB.")

	.text : { *(.text .text.*) . = ALIGN(2); }
	data_image = .;

	.data ram_start : AT(data_image) {
		data_start = .;
		*(.data .data.*)
		. = ALIGN(2);
		data_end = .;
	}
	ASSERT(data_image + SIZEOF(.data) <= 0x1fe00, "The image reaches the debug monitor.")

	.bss (NOLOAD) : AT(ADDR(.bss)) { *(.bss .bss.* COMMON) . = ALIGN(2); }
	ASSERT(. <= stack_top, "The variables do not fit the RAM.")

	/* The transfer controller wants each at the start of a page. */
	.dtc.table 0xffd00 (NOLOAD) : AT(ADDR(.dtc.table)) { *(.dtc.table) }
	.dtc.inbox 0xffe00 (NOLOAD) : AT(ADDR(.dtc.inbox)) { *(.dtc.inbox) }
}
