/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * The OB1203, register by register, without I/O or a clock. Where its behaviour is unknown, the
 * model does what would hurt a careless driver most.
 */

#include "registers.h"
#include "tests/models/common/optics.h"
#include "tests/models/common/violations.h"
#include "tests/vm/bridge/protocol.h"

#define FIFO_WORDS 32
#define WORD_BYTES 3
#define LIGHT_CHANNELS 5
#define RESET_NS 10000000
#define NEVER UINT64_MAX

enum ob1203_mode {
	MODE_STANDBY,
	MODE_PROXIMITY,
	MODE_PPG1,
	MODE_PPG2,
	MODE_UNKNOWN,
};

struct ob1203_ppg {
	uint32_t fifo[FIFO_WORDS];
	unsigned n_unread;   /* words */
	unsigned byte_index; /* within the word at the read pointer */

	double clock_ns; /* lags while samples are held back */
	double sample_due_ns;
	unsigned n_samples;
	bool mid_pair;
	uint32_t second_word;
};

/* The proximity sensor or the light sensor. */
struct ob1203_meter {
	uint64_t due_ns;
	unsigned n_outside; /* results in a row beyond a threshold */
	uint32_t previous;
};

/* All that a reset clears. */
struct ob1203_state {
	uint8_t registers[N_REGISTERS];
	bool unknown[N_REGISTERS]; /* not written since a reset left an unknown value */
	uint8_t address;
	uint64_t deaf_until_ns;
	enum ob1203_mode mode; /* follows the registers after each write */
	bool light_is_on;
	struct ob1203_ppg ppg;
	struct ob1203_meter proximity;
	struct ob1203_meter light;
};

struct ob1203 {
	struct ob1203_state state;
	uint64_t now_ns;
	bool powered;

	/* The world around the chip, for tests to set. */
	struct optics *optics;
	double light[LIGHT_CHANNELS]; /* counts at a gain of 1 and 18 bits */
	int forced_proximity;	      /* counts; negative to follow the finger */
	double clock_error_ppm;	      /* positive is fast */
	bool acknowledges_reset;
	int cut_after_bytes; /* of the next FIFO read; negative for no fault */

	/* For tests to read. */
	struct violations violations;
	unsigned n_resets;
	unsigned n_fifo_reads;
	unsigned n_lost_words;
};

/* The chip starts with power. */
void ob1203_init(struct ob1203 *chip, struct optics *optics);
void ob1203_set_power(struct ob1203 *chip, bool powered);

/* These three are the functions of struct model. */
uint64_t ob1203_advance(struct ob1203 *chip, uint64_t now_ns, bool patient);
int ob1203_transfer(struct ob1203 *chip, struct bridge_transfer *transfer);
bool ob1203_interrupts(const struct ob1203 *chip);

/* What the PPG registers ask for. */
struct exposure ob1203_exposure(const struct ob1203 *chip);
