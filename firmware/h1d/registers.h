/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * The registers in use, by the vendor's names, as its device file and generated drivers give them
 * for the RL78/H1D R5F11NGG. What has no source for an H1D is in unconfirmed.h instead.
 */

#include "firmware/h1d/io.h"

/* Clocks, and the watchdog */
#define CMC 0xfffa0
#define CMC_PINS_ARE_PORTS 0x00
#define CSC 0xfffa1
#define CSC_ONLY_ON_CHIP 0xc0
#define CKC 0xfffa4
#define CKC_ON_CHIP 0x00
#define WDTE 0xfffab
#define WDTE_RESTART 0xac

#define PER0 0xf00f0
#define TAU0EN PER0, 0
#define SAU0EN PER0, 2
#define PER1 0xf007a
#define DACEN PER1, 0
#define AFEEN PER1, 1
#define PGAEN PER1, 2
#define DTCEN PER1, 3
#define AMPEN PER1, 4

/* Interrupts. A source is named by its request flag; its mask is four bytes further on. */
#define IF0L 0xfffe0
#define IF0H 0xfffe1
#define IF1L 0xfffe2
#define IF1H 0xfffe3
#define IF2L 0xfffd0
#define IF2H 0xfffd1
#define MK(flags) ((flags) + 4)

#define INTWDTI IF0L, 0
#define INTP0 IF0L, 2
#define INTP4 IF0L, 6
#define INTTM03 IF1H, 1
#define INTDSAD IF2H, 4
#define INTDSADS IF2H, 6

#define MASK_OF(flags, bit) MK(flags), bit
#define irq_mask(...) io_set(MASK_OF(__VA_ARGS__))
#define irq_unmask(...) io_clear(MASK_OF(__VA_ARGS__))

#define VECTOR_RESET 0x00
#define VECTOR_INTWDTI 0x04
#define VECTOR_INTP0 0x08
#define VECTOR_INTP4 0x10
#define VECTOR_INTTM03 0x36
#define VECTOR_INTDSAD 0x5c
#define VECTOR_INTDSADS 0x60
#define VECTORS_END 0x80

#define EGP0 0xfff38
#define EGN0 0xfff39
#define EDGE_INTP0 0x01
#define EDGE_INTP4 0x10
#define EGN4 EGN0, 4

/* Ports. A pin is "port, bit". */
#define LEVEL_OF(port, bit) 0xfff00 + (port), bit
#define INPUT_OF(port, bit) 0xfff20 + (port), bit
#define OPEN_DRAIN_OF(port, bit) 0xf0050 + (port), bit
#define PIN_LEVEL(...) LEVEL_OF(__VA_ARGS__)
#define PIN_INPUT(...) INPUT_OF(__VA_ARGS__)
#define PIN_OPEN_DRAIN(...) OPEN_DRAIN_OF(__VA_ARGS__)
#define PU(port) (0xf0030 + (port))
#define PIM3 0xf0043
#define PIOR0 0xf0077
#define PIOR1 0xf0079
#define PIOR3 0xf007d

/* Timer array unit 0; all 16 bits wide */
#define TMR0(channel) (0xf0190 + 2 * (channel))
#define TMR_INTERVAL 0x0000
#define TMR_ONE_COUNT 0x0008
#define TMR_STARTED_BY_MASTER 0x0400
#define TMR_MASTER 0x0800
#define TS0 0xf01b2
#define TT0 0xf01b4
#define TPS0 0xf01b6
#define TOE0 0xf01ba
/* For channels 2 to 7 only. */
#define TDR0(channel) (0xfff60 + 2 * (channel))

/* Serial array unit 0, channel 0; 16 bits wide but for SIO00 */
#define SDR00 0xfff10
#define SIO00 0xfff10
#define SIR00 0xf0108
#define SIR_ALL_ERRORS 0x0007
#define SMR00 0xf0110
#define SCR00 0xf0118
#define SS0 0xf0122
#define ST0 0xf0124
#define SPS0 0xf0126
#define SO0 0xf0128
#define SO0_ALL_HIGH 0x0f0f
#define SOE0 0xf012a
#define SERIAL_CHANNEL_0 0x0001
#define ISC 0xf0073

/* Event link controller: what a source's register may name */
#define ELC_NONE 0x00
#define ELC_AMPLIFIER_TRIGGER_0 0x04
#define ELC_CONVERTER 0x09

/* Analog power and clock */
#define AFEPWS 0xf0440
#define AFEPON AFEPWS, 0
#define PGAPON AFEPWS, 2
#define AMPPON AFEPWS, 4
#define DAC0PON AFEPWS, 6
#define AFEPWD 0xf0441
#define AFEPWD_AFESTAT 0x01
#define AFEPWD_PGASTAT 0x04
#define AFECKS 0xf0442
#define VSBIAS 0xf0443

/* PGA and delta-sigma converter */
#define DSADCR0 0xf0450
#define DSADCR0_TAG 0xe0
#define DSADCR0_TAG_OF(multiplexer) (((multiplexer) + 1) << 5)
#define DSADCR1 0xf0452
#define DSADMR 0xf0458
#define DSADMR_NORMAL_POWER 0x00
#define DSADMR_STARTED_BY_ELC 0x80
#define DSADCTL 0xf0459
#define DSADST DSADCTL, 7
#define DSADCTL_ONE_SCAN 0x20
#define DSADCTL_SKIP_ALL 0x0f
#define PGACTL(multiplexer, n) (0xf045a + 4 * (multiplexer) + (n))
#define PGACTL0_OVERSAMPLING(code) ((code) << 5)
#define PGACTL0_GAINS(first, second) ((first) << 2 | (second))
#define PGACTL1_NO_OFFSET 0x10
#define PGA0CTL1_DIFFERENTIAL 0x00
#define PGA3CTL1_EXTERNAL_DIFFERENTIAL 0x40
#define PGACTL2_ONE_CONVERSION 0x01
#define PGACTL3_NO_AVERAGING 0x00
#define PGABOD 0xf046e

/* Amplifiers */
#define AMPMC 0xf0470
#define AMPMC_AMP0_FAST 0x20
#define AMPMC_AMP1_FAST 0x80
#define AMPTRM 0xf0471
#define AMPTRM_SOFTWARE 0x00
#define AMPTRM_AMP0_BY_ELC 0x04
#define AMPTRS 0xf0472
#define AMPTRS_ONLY_TRIGGER_0 0x03
#define AMPC 0xf0473
#define AMP0E AMPC, 1
#define AMP1E AMPC, 2
#define AMP0S 0xf0478
#define AMP1S 0xf0479
#define AMPS_MINUS_PIN 0x40
#define AMP0S_PLUS_DAC0 0x10
#define AMP1S_PLUS_BIAS 0x20

/* DAC */
#define DAC0DR 0xf0480
#define DACM0 0xf0484
#define DACM0_NORMAL 0x00

/* Data transfer controller */
#define DTCBAR 0xf02e0
#define DTCEN_BANK(n) (0xf02e8 + (n))
#define DTCEN_BANKS 4
#define DTCEN_OF(source) DTCEN_BANK((source) / 8), 7 - (source) % 8
#define DTC_SOURCE_CSI00 12
#define DTC_DESCRIPTORS_OFFSET 0x40
#define DTC_REPEAT 0x01
#define DTC_STEP_SOURCE 0x04
#define DTC_STEP_DESTINATION 0x08
#define DTC_CHAIN 0x10

struct dtc_descriptor {
	uint8_t control;
	uint8_t block_size;
	uint8_t count;
	uint8_t reload;
	uint16_t source;
	uint16_t destination;
};
