/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * All that the register layer does beyond plain C. On the RL78 each is one instruction. On any
 * other CPU they are functions, which a model of the chip supplies.
 */

#include <stdbool.h>
#include <stdint.h>

#ifdef __RL78__

#define io_read8(address) (*(volatile uint8_t *)(uint16_t)(address))
#define io_read16(address) (*(volatile uint16_t *)(uint16_t)(address))
#define io_write8(address, value) ((void)(io_read8(address) = (value)))
#define io_write16(address, value) ((void)(io_read16(address) = (value)))

/* Not left to the compiler: writing back a whole byte could lose another source's request. */
#define IO_BIT(operation, address, bit) \
	__asm__ volatile(operation " !%c0.%c1" : : "i"((uint16_t)(address)), "i"(bit) : "memory")
#define io_set(...) IO_BIT("set1", __VA_ARGS__)
#define io_clear(...) IO_BIT("clr1", __VA_ARGS__)

/* What the transfer controller knows a variable by. */
#define io_address_of(pointer) ((uint16_t)(pointer))

#define CPU_INSTRUCTION(text) __asm__ volatile(text : : : "memory")
#define cpu_nop() CPU_INSTRUCTION("nop")
#define cpu_disable_interrupts() CPU_INSTRUCTION("di")
#define cpu_enable_interrupts() CPU_INSTRUCTION("ei")
#define cpu_halt() CPU_INSTRUCTION("halt")
#define cpu_stop() CPU_INSTRUCTION("stop")

#define IN_SECTION(name) __attribute__((section(name), used))
/* The linker script aligns these; the compiler would also pad them to a whole page. */
#define AT_START_OF_PAGE(section) IN_SECTION(section)
#define INTERRUPT_HANDLER __attribute__((interrupt, section(".lowtext")))

#else

uint8_t io_read8(uint32_t address);
uint16_t io_read16(uint32_t address);
void io_write8(uint32_t address, uint8_t value);
void io_write16(uint32_t address, uint16_t value);
void io_set(uint32_t address, uint8_t bit);
void io_clear(uint32_t address, uint8_t bit);
uint16_t io_address_of(const volatile void *pointer);

void cpu_nop(void);
void cpu_disable_interrupts(void);
void cpu_enable_interrupts(void);
void cpu_halt(void);
void cpu_stop(void);

#define IN_SECTION(name)
#define AT_START_OF_PAGE(section) __attribute__((aligned(256)))
#define INTERRUPT_HANDLER

#endif

/* A single bit is named by a macro that expands to "address, bit". */
#define IO_TEST(address, bit) ((io_read8(address) & 1 << (bit)) != 0)
#define io_test(...) IO_TEST(__VA_ARGS__)
