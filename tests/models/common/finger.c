// SPDX-License-Identifier: MIT
#include "finger.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>

#include "person.h"
#include "recording.h"

/* The top bit tells red from infrared in the counting pattern. */
#define COUNT_RED_BIT 0x20000
#define SIM_SEED 1

static void expose(struct finger *finger, const struct exposure *exposure, double rate_hz)
{
	struct vitals_sim *sim = finger->sim;
	int r = vitals_sim_set(sim, VITALS_SIM_IR_MA, exposure->ir_ma, NULL) |
		vitals_sim_set(sim, VITALS_SIM_RED_MA, exposure->red_ma, NULL) |
		vitals_sim_set(sim, VITALS_SIM_GAIN, exposure->gain, NULL);

	if (rate_hz != finger->sim_rate_hz)
		r |= vitals_sim_set_rate(sim, rate_hz);
	finger->sim_rate_hz = rate_hz;
	assert(r == 0);
}

static void simulate(struct finger *finger, const struct exposure *exposure, double *ir,
		     double *red)
{
	/* A chip can run slower than the simulation can. */
	int n_frames = ceil((VITALS_MIN_RATE_HZ + 1) / exposure->rate_hz);
	float frame[2] = { 0 };

	expose(finger, exposure, MIN(n_frames * exposure->rate_hz, VITALS_MAX_RATE_HZ));
	for (int i = 0; i < n_frames; i++)
		vitals_sim_read(finger->sim, frame, 1);
	*ir = frame[0] - exposure->ir_offset;
	*red = frame[1] - exposure->red_offset;
}

static uint32_t convert(double counts)
{
	return lround(CLAMP(counts, 0, OPTICS_FULL_SCALE));
}

static struct optical_sample take_sample(struct optics *optics, const struct exposure *exposure)
{
	struct finger *finger = (struct finger *)optics;
	struct optical_sample sample;
	double ir = 0, red = 0;

	switch (finger->source) {
	case FINGER_SIMULATED:
		simulate(finger, exposure, &ir, &red);
		break;
	case FINGER_COUNTING:
		ir = finger->n_samples % COUNT_RED_BIT;
		red = ir + COUNT_RED_BIT;
		break;
	case FINGER_RECORDED:
		optics->contact = recording_at(finger->recording, finger->time_s, &ir, &red);
		break;
	}

	sample = (struct optical_sample){ convert(ir), convert(red) };
	if (finger->log)
		fprintf(finger->log, "%.6f,%" PRIu32 ",%" PRIu32 "\n", finger->time_s, sample.red,
			sample.ir);
	finger->n_samples++;
	finger->time_s += 1 / exposure->rate_hz;
	return sample;
}

int finger_init(struct finger *finger)
{
	static const enum vitals_role roles[] = { VITALS_ROLE_IR, VITALS_ROLE_RED };

	*finger = (struct finger){
		.optics = { .sample = take_sample, .contact = true },
		.sim_rate_hz = VITALS_MIN_RATE_HZ,
	};
	return vitals_sim_new(&finger->sim, finger->sim_rate_hz, roles, ARRAY_SIZE(roles),
			      SIM_SEED);
}

void finger_done(struct finger *finger)
{
	vitals_sim_free(finger->sim);
	recording_free(finger->recording);
	if (finger->log)
		fclose(finger->log);
}

static int choose(struct finger *finger, int source)
{
	finger->source = source;
	finger->n_samples = 0;
	finger->time_s = 0;
	return 0;
}

static int play(struct finger *finger, const char *path, struct vitals_error *error)
{
	struct recording *recording;
	int r = recording_load(&recording, path, error);

	if (r < 0)
		return r;
	recording_free(finger->recording);
	finger->recording = recording;
	return choose(finger, FINGER_RECORDED);
}

static int set(struct finger *finger, const char *name, double value, struct vitals_error *error)
{
	int parameter = person_set(finger->sim, name, value, error);

	if (parameter == VITALS_SIM_CONTACT)
		finger->optics.contact = value != 0;
	return MIN(parameter, 0);
}

int finger_command(struct finger *finger, struct request *request)
{
	if (request_is(request, "source sim"))
		return choose(finger, FINGER_SIMULATED);
	if (request_is(request, "source count"))
		return choose(finger, FINGER_COUNTING);
	if (request_is(request, "source file NAME"))
		return play(finger, request->text[0], &request->reply);
	if (request_is(request, "set NAME NUMBER"))
		return set(finger, request->text[0], request->number[1], &request->reply);
	if (request_is(request, "log NAME"))
		return person_start_log(&finger->log, request->text[0], "time,red,ir",
					&request->reply);
	if (request_is(request, "get samples"))
		return reply(request, "%" PRIu64, finger->n_samples);
	if (request_is(request, "get seconds"))
		return reply(request, "%.3f", finger->time_s);
	return COMMAND_UNKNOWN;
}
