// SPDX-License-Identifier: MIT
#include <math.h>
#include <sys/eventfd.h>
#include <unistd.h>
#include <vitals/sim.h>

#include "common/error.h"
#include "tests/daemon/fake-source.h"
#include "tests/support/harness.h"

#define BLOCK_FRAMES 10

static const struct source_default DEFAULTS[] = OB1203_DEFAULTS;

struct fake_sensor fake;

static struct source only_source;
static struct vitals_sim *sim;
static uint64_t n_waiting, n_lost;
static usec_t last_frame_at;

static int fake_open(struct source **ret, _unused_ const struct source_config *config,
		     struct vitals_error *error)
{
	if (fake.open_error)
		return fail(error, fake.open_error, "Plug the fake in.");

	only_source = (struct source){ .fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC),
				       .rate_hz = FAKE_NOMINAL_HZ,
				       .roles = { VITALS_ROLE_RED, VITALS_ROLE_IR },
				       .n_roles = 2,
				       .defaults = DEFAULTS };
	REQUIRE(vitals_sim_new(&sim, fake.true_hz, only_source.roles, only_source.n_roles, 1) == 0);
	REQUIRE(vitals_sim_set(sim, VITALS_SIM_PULSE_RATE, FAKE_PULSE_RATE, NULL) == 0);
	n_waiting = n_lost = 0;
	fake.is_open = true;
	fake.times_opened++;
	*ret = &only_source;
	return 0;
}

static int fake_read(struct source *source, struct block *block, struct vitals_error *error)
{
	eventfd_t count;

	if (fake.read_error)
		return fail(error, fake.read_error, "The fake broke.");
	if (n_waiting == 0) {
		eventfd_read(source->fd, &count);
		return SOURCE_EMPTY;
	}
	block->lost = n_lost;
	block->n_frames = MIN(n_waiting, BLOCK_FRAMES);
	n_lost = 0;
	n_waiting -= block->n_frames;
	block->time = last_frame_at - llround(n_waiting / fake.true_hz * USEC_PER_SEC);
	vitals_sim_read(sim, block->frames, block->n_frames);
	return SOURCE_BLOCK;
}

static void fake_close(struct source *source)
{
	close(source->fd);
	vitals_sim_free(TAKE(sim));
	fake.is_open = false;
}

struct sensor_config *fake_config(void)
{
	static const struct source_type type = {
		.name = "fake",
		.stall_hint = "Shake the fake.",
		.open = fake_open,
		.read = fake_read,
		.close = fake_close,
	};
	struct sensor_config *config;

	REQUIRE(sensor_config_new(&config, "fake") == 0);
	config->source.type = &type;
	fake = (struct fake_sensor){ .true_hz = FAKE_NOMINAL_HZ };
	return config;
}

void fake_deliver(double seconds, double age_s)
{
	REQUIRE(fake.is_open);
	n_waiting = llround(seconds * fake.true_hz);
	last_frame_at = usec_now() - llround(age_s * USEC_PER_SEC);
	eventfd_write(only_source.fd, 1);
}

void fake_lose(uint64_t n_frames)
{
	n_lost = n_frames;
}
