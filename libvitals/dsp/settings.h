/* SPDX-License-Identifier: MIT */
#pragma once

#include <vitals/settings.h>

#include "libvitals/dsp/spo2-curve.h"

#define SETTINGS_MAX 128

/* Each member is the key of the same name; settings-table.c gives its range and meaning. */
struct vitals_settings {
	struct {
		int method;
		double full_scale;
		double contact_level;
		bool swap;
	} ppg;
	struct {
		struct spo2_curve curve;
		double min_perfusion;
		double min_value;
	} spo2;

	bool is_set[SETTINGS_MAX];
};

enum setting_type {
	SETTING_NUMBER, /* double */
	SETTING_SWITCH, /* bool */
	SETTING_CHOICE, /* int: the index of a word in `choices` */
	SETTING_CURVE,	/* struct spo2_curve */
};

struct setting {
	struct vitals_setting_info info;
	enum setting_type type;
	size_t offset;
	double min, max;
	const char *const *choices; /* ends with NULL */
};

/* NULL past the last. */
const struct setting *setting_at(size_t index);

void settings_init(struct vitals_settings *settings);
