// SPDX-License-Identifier: MIT
#include <assert.h>

#include "common/macro.h"
#include "libvitals/dsp/settings.h"

#define ROW(kind, member, value, help, ...)                                     \
	{                                                                       \
		.info = { #member, value, help }, .type = (kind),               \
		.offset = offsetof(struct vitals_settings, member), __VA_ARGS__ \
	}
#define NUMBER(member, value, low, high, help) \
	ROW(SETTING_NUMBER, member, #value, help, .min = (low), .max = (high))
#define SWITCH(member, value, help) ROW(SETTING_SWITCH, member, value, help)
#define CHOICE(member, value, words, help) \
	ROW(SETTING_CHOICE, member, value, help, .choices = (words))

static const char *const PPG_METHODS[] = { "adaptive", NULL };

static const struct setting SETTINGS[] = {
	CHOICE(ppg.method, "adaptive", PPG_METHODS, "How pulses are found"),
	NUMBER(ppg.full_scale, 0, 0, 1e10, "The converter's top count; 0 if unknown"),
	NUMBER(ppg.contact_level, 0, 0, 1e10,
	       "Counts below which there is no finger; 0 if unknown"),
	SWITCH(ppg.swap, "no", "Exchange red and infrared, for a part that mislabels them"),

	ROW(SETTING_CURVE, spo2.curve, SPO2_DEFAULT_CURVE,
	    "From ratio to SpO2: coefficients from the constant up, or RATIO:SPO2 points"),
	NUMBER(spo2.min_perfusion, 0.05, 0, 20,
	       "Perfusion index below which SpO2 is withheld, in %"),
	NUMBER(spo2.min_value, 70, 0, 100, "SpO2 below which the result is implausible, in %"),
};

static_assert(ARRAY_SIZE(SETTINGS) <= SETTINGS_MAX, "raise SETTINGS_MAX");

const struct setting *setting_at(size_t index)
{
	return index < ARRAY_SIZE(SETTINGS) ? &SETTINGS[index] : NULL;
}
