/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * Everything that this firmware assumes without a source for the R5F11PLG, and each choice that
 * rests on it. The part's hardware manual was not available, and nothing has run on silicon.
 * The numbers are those of the bring-up checklist in docs/rl78-firmware.md.
 */

#include "firmware/h1d/registers.h"

/*
 * 1. The part has the R5F11NGG's memory map (image.ld), vectors and registers (registers.h), and
 * its serial pins. Only the LED and button pins are known for the R5F11PLG itself. The mirror's
 * bounds, the register banks and RAM parity are as on other RL78 parts.
 */
#define PIN_RED 0, 1
#define PIN_INFRARED 0, 2
#define PIN_BUTTON 13, 7
#define PIN_SELECT 3, 2
#define PIN_SCK 3, 5
#define PIN_SI 3, 6
#define PIN_SO 3, 7
#define PIN_DATA_READY 5, 3
/* By port: the SPI inputs, so that the board works without a host, and the unused digital pins. */
#define PULL_UPS_0 0xc0
#define PULL_UPS_1 0x01
#define PULL_UPS_3 0x65
#define PULL_UPS_5 0x07
#define PULL_UPS_7 0xc3

/* 2. The part runs at 24 MHz down to the reset voltage, 2.45 V. */
#define CPU_MHZ 24
#define OPTION_RESET_AT_2V45 0x5f
#define OPTION_24_MHZ 0xe0
#define OPTION_DEBUG_OFF 0x04

/*
 * 3. The watchdog's option byte is as on other RL78 parts: always open, about 1.1 s, counting in
 * HALT and STOP too, with an interrupt at 75 % that wakes the chip to feed it. So a stalled
 * converter is caught although the CPU sleeps. Writing a wrong key resets the chip.
 */
#define OPTION_WATCHDOG 0xfd
#define WDTE_WRONG_KEY 0x00

/*
 * 4. An unmasked request ends HALT and STOP, or prevents them, even while interrupts are
 * disabled. Setting a request flag by software raises that interrupt.
 *
 * 5. The serial channel stays armed through STOP, and the oscillator is back within
 * RL78_AFE_SELECT_US of a falling chip select.
 *
 * 6. ISC bit 7 enables the chip-select input, whose pin still serves as INTP4 and as a port. If
 * not, write 0 here: frames are delimited by INTP4 alone, and the chip has the bus to itself.
 */
#define ISC_CHIP_SELECT 0x80

/*
 * 7. The slave follows RL78_AFE_MAX_CLOCK_HZ with no gaps between bytes, and these values give
 * mode 3. It signals "buffer empty" once for the first byte written and then after every byte,
 * with the received byte in the buffer. Stopping the channel discards a half-shifted byte.
 */
#define SPS_UNDIVIDED 0x0000
#define SMR_SLAVE_BUFFER_EMPTY 0x4021
#define SCR_MODE_3_DUPLEX 0xc007

/*
 * 8. That signal starts the transfer controller though its interrupt is masked, also in HALT. A
 * chain runs in order. In repeat mode, a count that ends takes the reload value, which may differ
 * from the first, and the address returns to the start of its page; a chained descriptor's own
 * count ends nothing. The cost is a guess, which the CPU budget uses.
 */
#define DTC_CLOCKS_PER_BYTE 24

/*
 * 9. These are the event link registers of the timer channels. As on other RL78 parts, a
 * one-count slave fires its reload value, plus a count or so, after its master.
 */
#define ELSELR_OF_TIMER(channel) (0xf01d2 + (channel))

/*
 * 10. The analog part wants a 4 MHz clock, as in other H1D designs, and is ready within this many
 * polls (at least 5 ms). The circuit does not use SBIAS; this is another design's 1.7 V. The DAC
 * and the amplifiers settle in the period that passes before the first cycle.
 */
#define AFECKS_4_MHZ 0x0d
#define ANALOG_READY_POLLS 20000U
#define VSBIAS_LEVEL 0x15

/*
 * 11. Whether DSADST survives a scan, and what may be written while it is set, are unknown. So it
 * is cleared after every scan, the settings are written, and it is set again; that is taken to
 * need no more time than RL78_AFE_TURNAROUND_US leaves. A result stays readable until the next.
 * An input beyond the range gives a full-scale code; the tag's low bits are ignored.
 *
 * 12. Under the event link, AMP0's enable bit makes it wait for the trigger, and clearing the bit
 * stops it. This avoids the mode in which the converter stops it, at an unknown moment.
 *
 * 13. The vendor's circuit was not available. A high select pin lights its LED, AMP0 drives the
 * current from DAC0, and AMP1 drives the feedback electrode about the internal bias.
 */
#define led_select(...) io_set(PIN_LEVEL(__VA_ARGS__))
#define led_deselect(...) io_clear(PIN_LEVEL(__VA_ARGS__))
#define AMP0S_LED_DRIVE (AMPS_MINUS_PIN | AMP0S_PLUS_DAC0)
#define AMP1S_FEEDBACK_ELECTRODE (AMPS_MINUS_PIN | AMP1S_PLUS_BIAS)

/*
 * 14. Open-wire detection stays off. Its current is unknown and would flow through the wearer,
 * and one bit serves the light's input too. Resistors on the board must rail a loose electrode.
 */
#define PGABOD_SETTING 0x00
