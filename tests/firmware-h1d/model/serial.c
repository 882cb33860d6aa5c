// SPDX-License-Identifier: MIT
/* CSI00 as an SPI slave: one buffer for both directions, and a shift register. */

#include <string.h>

#include "tests/firmware-h1d/model/model.h"

enum {
	ISC = 0xf0073,
	PER0 = 0xf00f0,
	SMR00 = 0xf0110,
	SCR00 = 0xf0118,
	SS0 = 0xf0122,
	ST0 = 0xf0124,
	SPS0 = 0xf0126,
	SO0 = 0xf0128,
	SOE0 = 0xf012a,
	SDR00 = 0xfff10,
	TRANSFER_SOURCE = 12,
	SETTLING_STEPS = 4,
};

static struct {
	bool is_running, is_shifter_loaded, is_buffer_loaded, is_in_frame;
	uint8_t shifter, buffer, n_bits;
	long enabled_at_step;
} serial;

void serial_reset(void)
{
	memset(&serial, 0, sizeof(serial));
}

static void start(void)
{
	insist(wide_setting(SMR00) == 0x4021, "not a slave that signals an empty buffer");
	insist(wide_setting(SCR00) == 0xc007, "not 8 bits in mode 3, both ways");
	insist((wide_setting(SPS0) & 0xf) <= 1, "the channel's clock is too slow for 1 MHz");
	insist((wide_setting(SO0) & 0x0a0a) == 0x0a0a, "SO0's fixed bits are clear");
	insist(!setting(SDR00 + 1), "a slave has no divider");
	insist(!setting(0xf0077) && !setting(0xf0079) && !setting(0xf007d), "pins are redirected");
	insist(!pin_is_driven(3, 5) && !pin_is_driven(3, 6), "SCK or SI is an output");
	insist(!serial.is_in_frame, "the channel starts in the middle of a frame");
	serial.is_running = true;
}

static void stop(void)
{
	insist(!serial.is_running || !serial.is_in_frame, "the channel stops in a frame");
	serial.is_running = serial.is_shifter_loaded = serial.is_buffer_loaded = false;
	serial.n_bits = 0;
}

static void signal_buffer_empty(void)
{
	if (!transfers_activate(TRANSFER_SOURCE))
		cpu_request(SERIAL_BUFFER);
}

static void load_first_byte(void)
{
	serial.shifter = serial.buffer;
	serial.is_shifter_loaded = true;
	serial.is_buffer_loaded = false;
	signal_buffer_empty();
}

static void write_data(uint8_t value)
{
	insist(serial.is_running, "SIO00 is written while the channel is stopped");
	insist(!serial.is_buffer_loaded, "SIO00 is overwritten");
	serial.buffer = value;
	serial.is_buffer_loaded = true;
	if (!serial.is_shifter_loaded && !chip.loads_at_first_clock)
		load_first_byte();
}

void serial_write(uint32_t address, int width, uint16_t value)
{
	if (address == PER0 && value & BIT(2) && !serial.enabled_at_step)
		serial.enabled_at_step = cpu_steps();
	if (address == SPS0)
		insist(cpu_steps() - serial.enabled_at_step > SETTLING_STEPS,
		       "SPS0 comes too soon");
	if (address == SMR00 || address == SCR00 || address == SPS0 || address == SO0 ||
	    (address == SDR00 && width == 2))
		insist(!serial.is_running, "%05X is written while the channel runs", address);

	if (address == SS0 && value & 1)
		start();
	if (address == ST0 && value & 1)
		stop();
	if (address == SDR00 && width == 1)
		write_data(value);
}

uint8_t serial_read_data(void)
{
	insist(!serial.is_buffer_loaded, "SIO00 is read after it has been refilled");
	return serial.buffer;
}

/* That leaves a half-shifted byte where it is. */
void serial_deselect(void)
{
	serial.is_in_frame = false;
}

static void end_byte(void)
{
	uint8_t received = serial.shifter;

	insist(serial.is_buffer_loaded, "the channel has nothing to send");
	serial.n_bits = 0;
	serial.shifter = serial.buffer;
	serial.buffer = received;
	serial.is_buffer_loaded = false;
	signal_buffer_empty();
}

static bool shift(bool mosi)
{
	if (!serial.is_shifter_loaded && serial.is_buffer_loaded)
		load_first_byte();

	bool miso = serial.shifter & 0x80;

	serial.shifter = serial.shifter << 1 | mosi;
	if (++serial.n_bits == 8)
		end_byte();
	return miso && wide_setting(SOE0) & 1 && pin_is_driven_high(3, 7);
}

bool chip_spi_bit(bool mosi)
{
	bool miso = true;

	serial.is_in_frame = pins_are_selected();
	if (serial.is_running && cpu_has_clock() && (pins_are_selected() || !(setting(ISC) & 0x80)))
		miso = shift(mosi);
	chip_run(1);
	return miso;
}
