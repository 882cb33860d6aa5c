// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/respiration/method.h"

static int create(_unused_ void **ret, _unused_ const struct vitals_settings *settings,
		  struct vitals_error *error)
{
	return fail(error, -ENOSYS, "this method is not built yet; use adaptive");
}

const struct respiration_method zero_crossing_method = { .create = create };
