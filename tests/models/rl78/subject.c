// SPDX-License-Identifier: MIT
#include "subject.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "libvitals/dsp/spo2-curve.h"
#include "tests/models/common/person.h"

#define SIM_SEED 1

/* The converter spans 1.6 V. The model puts no amplifier between it and the electrodes. */
static const double COUNTS_PER_MV = (1 << 24) / 1600.0;
/* The application note's codes, 169 and 20, then fill about half of the range. */
static const double IR_MA_PER_CODE = 0.13;
static const double RED_MA_PER_CODE = 1.25;
/* Short enough to count as no time. */
static const double INSTANT_S = 1e-12;

/* The counting pattern is the cycle's number, modulo COUNT_SPAN, plus one of these. */
#define COUNT_SPAN 1000000
static const int32_t COUNT_BASES[] = { -COUNT_SPAN, COUNT_SPAN, 2 * COUNT_SPAN, 3 * COUNT_SPAN };

static const char *const SIGNAL_NAMES[] = { "ecg", "ir", "red", "ambient" };
static const enum vitals_role SIGNAL_ROLES[] = { VITALS_ROLE_ECG, VITALS_ROLE_IR, VITALS_ROLE_RED,
						 VITALS_ROLE_AMBIENT };

static void tell_sim(struct subject *subject, enum vitals_sim_parameter parameter, double value)
{
	int r = vitals_sim_set(subject->sim, parameter, value, NULL);

	assert(r == 0);
}

/* Gives a signal as it is now, and then lets that much time pass. */
static double step_sim(struct subject *subject, enum subject_signal signal, double step_s)
{
	float frame[ARRAY_SIZE(SIGNAL_ROLES)];

	vitals_sim_set_rate(subject->sim, 1 / step_s);
	vitals_sim_read(subject->sim, frame, 1);
	subject->sim_ahead_s += step_s;
	return frame[signal];
}

static double read_sim(struct subject *subject, const struct conversion *conversion)
{
	if (conversion->offset_s > subject->sim_ahead_s)
		step_sim(subject, conversion->signal, conversion->offset_s - subject->sim_ahead_s);
	return step_sim(subject, conversion->signal, INSTANT_S);
}

/* The share of the light that the blood of a recording's beats absorbs. */
static double recorded_absorption(const struct subject *subject,
				  const struct conversion *conversion)
{
	double volume = ecg_record_volume(subject->record, subject->shape,
					  subject->time_s + conversion->offset_s);
	double ratio = conversion->signal == SUBJECT_RED ? spo2_default_ratio(subject->spo2) : 1;

	return fmin(subject->perfusion / 100 * ratio * volume, 1);
}

static double convert_light(struct subject *subject, const struct conversion *conversion)
{
	bool recorded = subject->source == SUBJECT_RECORDED;
	double level = conversion->led_code;

	/* A recording's pulse dims the LED, in front of a finger that has no pulse of its own. */
	if (recorded)
		level *= 1 - recorded_absorption(subject, conversion);
	tell_sim(subject, VITALS_SIM_PERFUSION, recorded ? 0 : subject->perfusion);
	tell_sim(subject, VITALS_SIM_IR_MA, level * IR_MA_PER_CODE);
	tell_sim(subject, VITALS_SIM_RED_MA, level * RED_MA_PER_CODE);
	tell_sim(subject, VITALS_SIM_GAIN, conversion->gain);
	return read_sim(subject, conversion) * SUBJECT_FULL_SCALE / VITALS_SIM_FULL_SCALE;
}

/* An open input drifts to the rail. So it does when a recording has ended. */
static double convert_ecg(struct subject *subject, const struct conversion *conversion)
{
	double mv = subject->source == SUBJECT_RECORDED ?
			    ecg_record_mv(subject->record, subject->time_s + conversion->offset_s) :
			    read_sim(subject, conversion);

	if (subject->lead_is_off || !isfinite(mv))
		return SUBJECT_FULL_SCALE;
	return mv * conversion->gain * COUNTS_PER_MV;
}

int32_t subject_convert(struct subject *subject, const struct conversion *conversion)
{
	double counts;
	int32_t result;

	if (subject->source == SUBJECT_COUNTING)
		counts =
			COUNT_BASES[conversion->signal] + (int32_t)(subject->n_cycles % COUNT_SPAN);
	else if (conversion->signal == SUBJECT_ECG)
		counts = convert_ecg(subject, conversion);
	else
		counts = convert_light(subject, conversion);

	result = lround(CLAMP(counts, -SUBJECT_FULL_SCALE - 1, SUBJECT_FULL_SCALE));
	if (subject->log)
		fprintf(subject->log, "%" PRIu64 ",%.6f,%s,%" PRId32 "\n", subject->n_cycles,
			subject->time_s + conversion->offset_s, SIGNAL_NAMES[conversion->signal],
			result);
	return result;
}

void subject_end_cycle(struct subject *subject, double period_s)
{
	if (subject->source != SUBJECT_COUNTING)
		subject->sim_ahead_s -= period_s;
	subject->time_s += period_s;
	subject->n_cycles++;
}

int subject_init(struct subject *subject)
{
	*subject = (struct subject){
		.shape = { .arrival_s = 0.25, .stroke = 1, .dicrotic_wave = 0.2 },
		.perfusion = 2,
		.spo2 = 97,
	};
	return vitals_sim_new(&subject->sim, VITALS_MIN_RATE_HZ, SIGNAL_ROLES,
			      ARRAY_SIZE(SIGNAL_ROLES), SIM_SEED);
}

void subject_done(struct subject *subject)
{
	vitals_sim_free(subject->sim);
	ecg_record_free(subject->record);
	if (subject->log)
		fclose(subject->log);
}

static int choose(struct subject *subject, int source)
{
	subject->source = source;
	subject->n_cycles = 0;
	subject->time_s = 0;
	return 0;
}

static int play(struct subject *subject, const char *path, struct vitals_error *error)
{
	struct ecg_record *record;
	int r = ecg_record_load(&record, path, error);

	if (r < 0)
		return r;
	ecg_record_free(subject->record);
	subject->record = record;
	return choose(subject, SUBJECT_RECORDED);
}

static int set(struct subject *subject, const char *name, double value, struct vitals_error *error)
{
	int parameter = person_set(subject->sim, name, value, error);

	if (parameter == VITALS_SIM_PERFUSION)
		subject->perfusion = value;
	else if (parameter == VITALS_SIM_SPO2)
		subject->spo2 = value;
	else if (parameter == VITALS_SIM_ARRIVAL_TIME)
		subject->shape.arrival_s = value / 1000;
	else if (parameter == VITALS_SIM_DICROTIC_WAVE)
		subject->shape.dicrotic_wave = value;
	return MIN(parameter, 0);
}

int subject_command(struct subject *subject, struct request *request)
{
	if (request_is(request, "source sim"))
		return choose(subject, SUBJECT_SIMULATED);
	if (request_is(request, "source count"))
		return choose(subject, SUBJECT_COUNTING);
	if (request_is(request, "source file NAME"))
		return play(subject, request->text[0], &request->reply);
	if (request_is(request, "set NAME NUMBER"))
		return set(subject, request->text[0], request->number[1], &request->reply);
	if (request_is(request, "log NAME"))
		return person_start_log(&subject->log, request->text[0], "cycle,time,signal,counts",
					&request->reply);
	if (request_is(request, "get samples"))
		return reply(request, "%" PRIu64, subject->n_cycles);
	if (request_is(request, "get seconds"))
		return reply(request, "%.3f", subject->time_s);
	if (!request_is(request, "lead off") && !request_is(request, "lead on"))
		return COMMAND_UNKNOWN;
	subject->lead_is_off = request_is(request, "lead off");
	return 0;
}
