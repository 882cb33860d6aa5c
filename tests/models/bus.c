// SPDX-License-Identifier: MIT
#include "bus.h"

#include <string.h>

struct ob1203 chip;

static uint32_t n_samples;

static struct optical_sample count(_unused_ struct optics *optics,
				   _unused_ const struct exposure *exposure)
{
	uint32_t n = n_samples++;

	return (struct optical_sample){ n, n + RED_MARK };
}

void power_up(void)
{
	static struct optics optics;

	optics = (struct optics){ .sample = count, .contact = true };
	n_samples = 0;
	ob1203_init(&chip, &optics);
}

/* The vendor's preferred point: 100 pairs a second. */
void configure_ppg2(uint8_t fifo_config)
{
	power_up();
	WRITE(MAIN_CTRL_0, 0, 0);
	WRITE(INT_CFG_0, 0, INT_CFG_1_ALMOST_FULL, 0, 0x09, 0);
	WRITE(PPG_AVG, 0x4a, 0x31, fifo_config);
	WRITE(MAIN_CTRL_1, 0x05);
}

int bus_write(const uint8_t *bytes, size_t length)
{
	struct bridge_transfer transfer = { .n_segments = 1, .segments = { { false, length } } };

	memcpy(transfer.data, bytes, length);
	return ob1203_transfer(&chip, &transfer);
}

int bus_read(uint8_t address, uint8_t *bytes, size_t length)
{
	struct bridge_transfer transfer = {
		.n_segments = 2,
		.segments = { { false, 1 }, { true, length } },
		.data = { address },
	};
	int r = ob1203_transfer(&chip, &transfer);

	memcpy(bytes, transfer.data + 1, length);
	return r;
}

uint32_t read_value(uint8_t address, size_t n_bytes)
{
	uint8_t bytes[3] = { 0 };

	CHECK_EQUAL(bus_read(address, bytes, n_bytes), 0);
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16;
}

unsigned unread_words(void)
{
	return (read_value(FIFO_WR_PTR, 1) - read_value(FIFO_RD_PTR, 1)) % FIFO_WORDS;
}

void pass_ms(unsigned ms, bool patient)
{
	ob1203_advance(&chip, chip.now_ns + ms * UINT64_C(1000000), patient);
}
