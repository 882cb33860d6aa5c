// SPDX-License-Identifier: MIT
#include <errno.h>

#include "bus.h"

#define TEN_PAIRS 12 /* free words at the almost-full mark */
#define PAIR_BYTES (2 * (size_t)WORD_BYTES)

static uint32_t word_at(const uint8_t *bytes)
{
	return (bytes[0] | bytes[1] << 8 | bytes[2] << 16) & OPTICS_FULL_SCALE;
}

/* Reads every whole pair, and checks that they count on from *next. */
static void drain(uint32_t *next)
{
	uint8_t bytes[FIFO_WORDS * WORD_BYTES];
	size_t n_pairs = unread_words() / 2;

	CHECK_EQUAL(bus_read(FIFO_DATA, bytes, n_pairs * PAIR_BYTES), 0);
	for (size_t i = 0; i < n_pairs; i++, (*next)++) {
		CHECK_EQUAL(word_at(bytes + i * PAIR_BYTES), *next);
		CHECK_EQUAL(word_at(bytes + i * PAIR_BYTES + WORD_BYTES), *next + RED_MARK);
	}
}

TEST(the_mark_interrupts_and_a_read_releases)
{
	uint32_t next = 0;

	configure_ppg2(TEN_PAIRS);
	pass_ms(99, false);
	CHECK(!ob1203_interrupts(&chip), "an interrupt before the mark");
	pass_ms(1, false);
	CHECK(ob1203_interrupts(&chip), "no interrupt at the mark");
	drain(&next);
	CHECK_EQUAL(next, 10);
	CHECK(!ob1203_interrupts(&chip), "the read did not release the pin");
	CHECK_NO_VIOLATION();
}

TEST(the_mark_fires_once_while_the_level_stays_above_it)
{
	configure_ppg2(TEN_PAIRS);
	pass_ms(100, false);
	CHECK(read_value(STATUS_1, 1) & STATUS_1_ALMOST_FULL, "no flag");
	pass_ms(30, false);
	CHECK(!ob1203_interrupts(&chip), "fired again");
}

TEST(words_carry_junk_and_reading_half_a_pair_is_noticed)
{
	configure_ppg2(TEN_PAIRS);
	pass_ms(16, false);
	CHECK_EQUAL(unread_words(), 3);
	CHECK(read_value(FIFO_DATA, 3) > OPTICS_FULL_SCALE, "the unused bits are clean");
	CHECK_VIOLATION("ended inside a pair");
	CHECK_EQUAL(read_value(FIFO_DATA, 3) & OPTICS_FULL_SCALE, RED_MARK);
	CHECK_VIOLATION("began inside a pair");
}

TEST(a_full_fifo_looks_empty_and_keeps_its_old_data)
{
	configure_ppg2(0);
	pass_ms(200, false);
	CHECK_EQUAL(read_value(FIFO_WR_PTR, 3), 0);
	CHECK_EQUAL(chip.n_lost_words, 8);
	CHECK_EQUAL(read_value(FIFO_DATA, 3) & OPTICS_FULL_SCALE, 0);
}

TEST(rollover_moves_only_the_write_pointer_and_counts_to_fifteen)
{
	configure_ppg2(FIFO_CFG_ROLLOVER | TEN_PAIRS);
	pass_ms(190, false);
	CHECK_EQUAL(read_value(FIFO_WR_PTR, 3), 0x060006);
	CHECK_EQUAL(read_value(FIFO_DATA, 3) & OPTICS_FULL_SCALE, 16);
	pass_ms(1000, false);
	CHECK_EQUAL(read_value(FIFO_OVF_CNT, 1), 15);
}

TEST(an_empty_fifo_gives_garbage)
{
	configure_ppg2(TEN_PAIRS);
	CHECK_EQUAL(read_value(FIFO_DATA, 3), 0x919191);
	CHECK_VIOLATION("empty");
}

TEST(a_burst_that_reaches_the_fifo_pops_it)
{
	uint8_t bytes[3 + PAIR_BYTES];

	configure_ppg2(TEN_PAIRS);
	pass_ms(20, false);
	bus_read(FIFO_WR_PTR, bytes, sizeof(bytes));
	CHECK_EQUAL(unread_words(), 2);
	CHECK_VIOLATION("ran into the FIFO");
}

TEST(a_cut_transfer_needs_a_flush)
{
	uint8_t bytes[PAIR_BYTES];
	uint32_t next = 4;

	configure_ppg2(TEN_PAIRS);
	pass_ms(40, false);
	chip.cut_after_bytes = 4;
	CHECK_EQUAL(bus_read(FIFO_DATA, bytes, sizeof(bytes)), -EIO);
	CHECK_NO_VIOLATION();
	bus_read(FIFO_DATA, bytes, sizeof(bytes));
	CHECK_VIOLATION("began inside a word");
	WRITE(FIFO_WR_PTR, 0, 0, 0);
	CHECK_VIOLATION("while measuring");

	WRITE(MAIN_CTRL_1, 0x04);
	WRITE(FIFO_WR_PTR, 0, 0, 0);
	WRITE(MAIN_CTRL_1, 0x05);
	pass_ms(20, false);
	drain(&next);
	CHECK_EQUAL(next, 6);
	CHECK_NO_VIOLATION();
}

TEST(a_patient_chip_loses_nothing_and_catches_up)
{
	uint32_t next = 0;

	configure_ppg2(FIFO_CFG_ROLLOVER | TEN_PAIRS);
	pass_ms(2000, true);
	for (int ms = 2000; ms < 10000; ms++) {
		pass_ms(1, true);
		if (ob1203_interrupts(&chip))
			drain(&next);
	}
	drain(&next);
	CHECK_EQUAL(next, 1000);
	CHECK_EQUAL(chip.n_lost_words, 0);
	CHECK_NO_VIOLATION();
}

TEST(a_fast_clock_gives_more_samples)
{
	uint32_t next = 0;

	configure_ppg2(TEN_PAIRS);
	chip.clock_error_ppm = 20000;
	for (int i = 0; i < 100; i++) {
		pass_ms(100, false);
		drain(&next);
	}
	CHECK_NEAR(next, 1020, 1);
}
