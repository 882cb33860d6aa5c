// SPDX-License-Identifier: MIT
/* The PPG channel and its FIFO. */

#include <math.h>

#include "internal.h"

#define EMPTY_BYTE 0x91
#define JUNK_BITS 0xa40000
#define MAX_OVERFLOW_COUNT 15
/* A patient chip stops here: short of equal pointers, with room for a poller to catch up. */
#define PATIENT_WORDS 28U
/* Held-back samples follow at this many times the rate, so they cannot refill a FIFO mid-drain. */
#define CATCH_UP_SPEED 2

struct exposure ob1203_exposure(const struct ob1203 *chip)
{
	static const double PERIOD_MS[] = { 0.3125, 0.625, 1, 1.25, 2.5, 5, 10, 20 };
	static const double GAIN[] = { 1, 1.5, 2, 4 };
	static const double HALF_SCALE = (OPTICS_FULL_SCALE + 1) / 2.0;
	double period_ms = PERIOD_MS[field(chip, PPG_PWIDTH_PERIOD, PERIOD)] *
			   (1 << field(chip, PPG_AVG, PPG_AVG_COUNT));

	return (struct exposure){
		.rate_hz = NS_PER_S / chip_time_ns(chip, period_ms),
		.ir_ma = LED_MA_PER_CODE * (wide_value(chip, PPG_IRLED_CURR, 2) & 0x3ff),
		.red_ma = LED_MA_PER_CODE * (wide_value(chip, PPG_RLED_CURR, 2) & 0x1ff),
		.gain = GAIN[field(chip, PPG_PS_GAIN, PPG_PS_GAIN_GAIN)],
		.ir_offset = HALF_SCALE * field(chip, PPG_CAN_ANA, PPG_CAN_ANA_IR),
		.red_offset = HALF_SCALE * field(chip, PPG_CAN_ANA, PPG_CAN_ANA_RED),
	};
}

static double period_ns(const struct ob1203 *chip)
{
	return NS_PER_S / ob1203_exposure(chip).rate_hz;
}

static unsigned almost_full_words(const struct ob1203 *chip)
{
	return FIFO_WORDS - field(chip, FIFO_CFG, FIFO_CFG_FREE_WORDS);
}

static unsigned step_pointer(struct ob1203 *chip, unsigned address)
{
	unsigned index = chip->state.registers[address] % FIFO_WORDS;

	chip->state.registers[address] = (index + 1) % FIFO_WORDS;
	return index;
}

static void fifo_push(struct ob1203 *chip, uint32_t word)
{
	struct ob1203_ppg *ppg = &chip->state.ppg;
	uint8_t *registers = chip->state.registers;

	if (ppg->n_unread == FIFO_WORDS) {
		chip->n_lost_words++;
		if (!field(chip, FIFO_CFG, FIFO_CFG_ROLLOVER))
			return;
		registers[FIFO_OVF_CNT] = MIN(registers[FIFO_OVF_CNT] + 1, MAX_OVERFLOW_COUNT);
	} else if (++ppg->n_unread == almost_full_words(chip)) {
		/* Only on the way past the mark: it may not fire again above it. */
		registers[STATUS_1] |= STATUS_1_ALMOST_FULL;
	}
	ppg->fifo[step_pointer(chip, FIFO_WR_PTR)] = word | JUNK_BITS;
}

void fifo_follow_pointers(struct ob1203 *chip)
{
	const uint8_t *registers = chip->state.registers;
	struct ob1203_ppg *ppg = &chip->state.ppg;

	ppg->n_unread = (unsigned)(registers[FIFO_WR_PTR] - registers[FIFO_RD_PTR]) % FIFO_WORDS;
	ppg->byte_index = 0;
}

uint8_t fifo_read_byte(struct ob1203 *chip)
{
	struct ob1203_ppg *ppg = &chip->state.ppg;
	uint8_t *registers = chip->state.registers;
	uint8_t byte = ppg->fifo[registers[FIFO_RD_PTR] % FIFO_WORDS] >> (8 * ppg->byte_index);

	registers[STATUS_1] &= ~(STATUS_1_ALMOST_FULL | STATUS_1_PPG_DATA);
	if (!ppg->n_unread) {
		violate(&chip->violations, "read the FIFO while it was empty");
		byte = EMPTY_BYTE;
	}
	if (++ppg->byte_index == WORD_BYTES) {
		step_pointer(chip, FIFO_RD_PTR);
		ppg->byte_index = 0;
		if (ppg->n_unread)
			ppg->n_unread--;
	}
	return byte;
}

void fifo_check_alignment(struct ob1203 *chip, const char *when)
{
	if (chip->state.ppg.byte_index)
		violate(&chip->violations, "a FIFO read %s inside a word", when);
	else if (chip->state.mode == MODE_PPG2 && chip->state.registers[FIFO_RD_PTR] % 2)
		violate(&chip->violations, "a FIFO read %s inside a pair", when);
}

void ppg_start(struct ob1203 *chip)
{
	struct ob1203_ppg *ppg = &chip->state.ppg;

	ppg->clock_ns = chip->now_ns;
	ppg->sample_due_ns = ppg->clock_ns + period_ns(chip);
	ppg->n_samples = 0;
	ppg->mid_pair = false;
}

/* The first word of a pair comes early; every third so early that even a prompt driver meets it. */
static double word_due_ns(const struct ob1203 *chip)
{
	const struct ob1203_ppg *ppg = &chip->state.ppg;

	if (chip->state.mode == MODE_PPG1 || ppg->mid_pair)
		return ppg->sample_due_ns;
	return ppg->sample_due_ns - period_ns(chip) * (ppg->n_samples % 3 == 2 ? 0.999 : 0.5);
}

static void produce_word(struct ob1203 *chip)
{
	struct ob1203_ppg *ppg = &chip->state.ppg;

	if (ppg->mid_pair) {
		fifo_push(chip, ppg->second_word);
		ppg->mid_pair = false;
	} else {
		struct exposure exposure = ob1203_exposure(chip);
		struct optical_sample sample = chip->optics->sample(chip->optics, &exposure);
		bool flipped = field(chip, PPG_PS_CFG, PPG_PS_CFG_FLIP);

		fifo_push(chip, flipped ? sample.red : sample.ir);
		ppg->second_word = flipped ? sample.ir : sample.red;
		ppg->mid_pair = chip->state.mode == MODE_PPG2;
	}
	if (!ppg->mid_pair) {
		chip->state.registers[STATUS_1] |= STATUS_1_PPG_DATA;
		ppg->sample_due_ns += period_ns(chip);
		ppg->n_samples++;
	}
}

static bool has_room(const struct ob1203 *chip)
{
	unsigned mark = field(chip, INT_CFG_1, INT_CFG_1_ALMOST_FULL) ? almost_full_words(chip) : 0;

	return chip->state.ppg.n_unread < MAX(PATIENT_WORDS, mark);
}

uint64_t ppg_advance(struct ob1203 *chip, uint64_t elapsed_ns, bool patient)
{
	struct ob1203_ppg *ppg = &chip->state.ppg;
	double now_ns = chip->now_ns;
	double speed;

	ppg->clock_ns =
		patient ? fmin(now_ns, ppg->clock_ns + CATCH_UP_SPEED * elapsed_ns) : now_ns;
	while (word_due_ns(chip) <= ppg->clock_ns) {
		if (patient && !has_room(chip)) {
			ppg->clock_ns = word_due_ns(chip);
			return NEVER;
		}
		produce_word(chip);
	}
	speed = ppg->clock_ns < now_ns ? CATCH_UP_SPEED : 1;
	return ceil(now_ns + (ppg->sample_due_ns - ppg->clock_ns) / speed);
}
