// SPDX-License-Identifier: MIT
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

TEST(spo2_and_perfusion_are_right_across_their_ranges)
{
	FOR_EACH(spo2, 75, 88, 99)
		FOR_EACH(perfusion, 0.1, 1, 20)
			FOR_EACH(pulse, 40, 80, 200) {
				RIG rig = rig_new(100, "red ir", "", *spo2);

				rig_set(rig, VITALS_SIM_SPO2, *spo2);
				rig_set(rig, VITALS_SIM_PERFUSION, *perfusion);
				rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
				rig_set(rig, VITALS_SIM_NOISE, 4);
				rig_run_until(rig, 20);
				CHECK_STEADY(rig, VITALS_SPO2, 12, *spo2, 1);
				CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 12, *perfusion,
					     0.12 * *perfusion);
			}
}

TEST(led_currents_do_not_change_spo2)
{
	RIG rig = rig_new(100, "red ir", "", 1);

	rig_set(rig, VITALS_SIM_RED_MA, 5);
	rig_set(rig, VITALS_SIM_IR_MA, 40);
	rig_run_until(rig, 20);
	CHECK_STEADY(rig, VITALS_SPO2, 8, 97, 0.5);
}

TEST(ambient_light_is_subtracted)
{
	RIG rig = rig_new(100, "ambient red ir", "", 2);

	rig_set(rig, VITALS_SIM_RED_MA, 8);
	rig_set(rig, VITALS_SIM_AMBIENT, 60000);
	rig_run_until(rig, 20);
	CHECK_STEADY(rig, VITALS_SPO2, 8, 97, 0.5);
	CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 8, 2, 0.15);
}

TEST(noise_does_not_bias_the_ratio)
{
	RIG rig = rig_new(100, "red ir", "", 3);
	double sum = 0;

	rig_set(rig, VITALS_SIM_PERFUSION, 0.15);
	rig_set(rig, VITALS_SIM_NOISE, 40);
	rig_run_until(rig, 210);
	for (int second = 11; second <= 210; second++)
		sum += rig->said.readings[second][VITALS_RATIO].value;
	CHECK_NEAR(sum / 200, 0.52, 0.012);
}

TEST(a_desaturation_shows_within_10_s)
{
	RIG rig = rig_new(50, "red ir", "", 4);

	rig_run_until(rig, 20);
	rig_set(rig, VITALS_SIM_SPO2, 85);
	rig_run_until(rig, 40);
	CHECK_STEADY(rig, VITALS_SPO2, 30, 85, 0.5);
}

TEST(the_curve_maps_the_ratio_and_leaves_it_alone)
{
	RIG polynomial = rig_new(50, "red ir", "spo2.curve=100, 10, -40", 5);
	RIG table = rig_new(50, "red ir", "spo2.curve=0.4:99 0.6:89 1.2:70", 5);

	rig_run_until(polynomial, 15);
	rig_run_until(table, 15);
	CHECK_STEADY(polynomial, VITALS_RATIO, 10, 0.52, 0.005);
	CHECK_STEADY(polynomial, VITALS_SPO2, 10, 94.4, 0.2);
	CHECK_STEADY(table, VITALS_SPO2, 10, 93, 0.3);
}

TEST(spo2_never_passes_100)
{
	RIG near = rig_new(50, "red ir", "spo2.curve=115 -25", 6);
	RIG far = rig_new(50, "red ir", "spo2.curve=123 -25", 6);

	rig_run_until(near, 15);
	rig_run_until(far, 15);
	CHECK_STEADY(near, VITALS_SPO2, 10, 100, 0);
	CHECK_TEXT(rig_status(far, VITALS_SPO2), "implausible");
}

static void swap_colours(_unused_ struct rig *rig, float *frame, _unused_ double time_s)
{
	float red = frame[0];

	frame[0] = frame[1];
	frame[1] = red;
}

TEST(swapped_colours_are_flagged_and_a_setting_mends_them)
{
	RIG swapped = rig_new(100, "red ir", "", 7);
	RIG mended = rig_new(100, "red ir", "ppg.swap=yes", 7);

	swapped->tamper = mended->tamper = swap_colours;
	rig_run_until(swapped, 20);
	rig_run_until(mended, 20);
	CHECK_EQUAL(rig_seconds_shown(swapped, VITALS_SPO2, 1), 0);
	CHECK_TEXT(rig_status(swapped, VITALS_SPO2), "implausible");
	CHECK_STEADY(swapped, VITALS_PULSE_RATE, 10, 72, 1);
	CHECK_STEADY(mended, VITALS_SPO2, 10, 97, 0.5);
}

static void copy_infrared(_unused_ struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = frame[1];
}

static void deaden_red(struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = 5000 + rig->amount * random_normal(&rig->random);
}

TEST(one_channel_given_twice_gives_no_spo2)
{
	RIG rig = rig_new(100, "red ir", "", 8);

	rig->tamper = copy_infrared;
	rig_run_until(rig, 20);
	CHECK_EQUAL(rig_seconds_shown(rig, VITALS_SPO2, 1), 0);
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "implausible");
}

TEST(a_dead_red_led_gives_a_pulse_and_no_spo2)
{
	FOR_EACH(noise, 0, 10, 100) {
		RIG rig = rig_new(100, "red ir", "", 9);

		rig->tamper = deaden_red;
		rig->amount = *noise;
		rig_run_until(rig, 60);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 72, 1);
		CHECK_EQUAL(rig_seconds_shown(rig, VITALS_SPO2, 1), 0);
	}
}

static void knock(_unused_ struct rig *rig, float *frame, double time_s)
{
	float jolt = time_s > 20 && time_s < 22 ? 1 + 0.05 * sin(time_s * time_s / 2) : 1;

	frame[0] *= jolt;
	frame[1] *= jolt;
}

TEST(a_knock_does_not_drag_spo2_down)
{
	RIG rig = rig_new(100, "red ir", "", 10);

	rig->tamper = knock;
	rig_run_until(rig, 40);
	CHECK_NEAR(rig_worst_error(rig, VITALS_SPO2, 1, 97), 0, 1.5);
	CHECK_STEADY(rig, VITALS_SPO2, 31, 97, 0.5);
}

TEST(too_faint_a_pulse_gives_a_rate_and_no_spo2)
{
	RIG rig = rig_new(100, "red ir", "", 11);

	rig_set(rig, VITALS_SIM_PERFUSION, 0.03);
	rig_set(rig, VITALS_SIM_NOISE, 2);
	rig_run_until(rig, 20);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 12, 72, 1);
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "low-perfusion");
}

/* A pulse of 1 %, whose systole takes `amount` of each cycle: the shorter, the more pressed. */
static void press(struct rig *rig, float *frame, double time_s)
{
	double phase = fmod(1.5 * time_s, 1) / rig->amount;
	double volume = phase < 1 ? pow(sin(M_PI * pow(phase, 0.7)), 2) : 0;

	frame[0] = 150000 * (1 - 0.007 * volume) + random_normal(&rig->random);
	frame[1] = 180000 * (1 - 0.01 * volume) + random_normal(&rig->random);
}

TEST(pressure_correction_raises_only_a_flattened_pulse)
{
	static const char CORRECTED[] = "spo2.pressure_gain=2;spo2.pressure_onset=1.4";
	RIG relaxed = rig_new(100, "red ir", CORRECTED, 12);
	RIG pressed = rig_new(100, "red ir", CORRECTED, 12);
	RIG uncorrected = rig_new(100, "red ir", "", 12);

	relaxed->tamper = pressed->tamper = uncorrected->tamper = press;
	relaxed->amount = 1;
	pressed->amount = uncorrected->amount = 0.5;
	rig_run_until(relaxed, 20);
	rig_run_until(pressed, 20);
	rig_run_until(uncorrected, 20);
	CHECK_STEADY(relaxed, VITALS_SPO2, 10, 92.5, 0.1);
	CHECK_STEADY(uncorrected, VITALS_SPO2, 10, 92.5, 0.1);
	/* Systole averages a quarter of its height, so once smoothed the valley is 2.5 peaks. */
	CHECK_STEADY(pressed, VITALS_SPO2, 10, 92.5 + 2 * (2.5 - 1.4), 0.3);
	CHECK_STEADY(pressed, VITALS_RATIO, 10, 0.7, 0.003);
}

TEST(a_noise_floor_corrects_perfusion_and_withholds_spo2_beneath_it)
{
	/* White noise of 60 counts RMS has a mean deviation of 16 in the band. */
	RIG plain = rig_new(100, "red ir", "", 13);
	RIG corrected = rig_new(100, "red ir", "spo2.noise_ir=16", 13);
	RIG drowned = rig_new(100, "red ir", "spo2.noise_red=40", 13);
	struct rig *rigs[] = { plain, corrected, drowned };

	for (size_t i = 0; i < ARRAY_SIZE(rigs); i++) {
		rig_set(rigs[i], VITALS_SIM_PERFUSION, 0.2);
		rig_set(rigs[i], VITALS_SIM_NOISE, 60);
		rig_run_until(rigs[i], 30);
	}
	CHECK(rig_value(corrected, VITALS_PERFUSION_INDEX) <
			      0.99 * rig_value(plain, VITALS_PERFUSION_INDEX) &&
		      rig_value(corrected, VITALS_PERFUSION_INDEX) > 0.2,
	      "the perfusion index did not move towards the truth");
	CHECK_EQUAL(rig_value(corrected, VITALS_RATIO), rig_value(plain, VITALS_RATIO));
	CHECK_TEXT(rig_status(drowned, VITALS_SPO2), "low-perfusion");
}
