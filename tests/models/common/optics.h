/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* How a chip lights the finger and converts what comes back. */
struct exposure {
	double rate_hz;
	double ir_ma;
	double red_ma;
	double gain;
	double ir_offset; /* counts that are subtracted before conversion */
	double red_offset;
};

#define OPTICS_FULL_SCALE 0x3ffff

struct optical_sample {
	uint32_t ir;
	uint32_t red;
};

/* What lies on the sensor. */
struct optics {
	struct optical_sample (*sample)(struct optics *optics, const struct exposure *exposure);
	bool contact;
};
