// SPDX-License-Identifier: MIT
#include <string.h>

#include "common/macro.h"
#include "daemon/sources/front-end.h"

const struct source_default OB1203_DEFAULTS[] = {
	{ "ppg.full_scale", "262143" },
	{ "ppg.contact_level", "10000" },
	{ NULL, NULL },
};

static const struct front_end FRONT_ENDS[] = {
	{
		.name = "ob1203",
		.signals = { { "intensity_red", VITALS_ROLE_RED },
			     { "intensity_ir", VITALS_ROLE_IR } },
		.counter = "count0",
		.red_led = "current1",
		.ir_led = "current0",
		.gain = "intensity_ir",
		.defaults = OB1203_DEFAULTS,
	},
};

const struct front_end *front_end_find(const char *name)
{
	for (size_t i = 0; name && i < ARRAY_SIZE(FRONT_ENDS); i++)
		if (strcmp(FRONT_ENDS[i].name, name) == 0)
			return &FRONT_ENDS[i];
	return NULL;
}
