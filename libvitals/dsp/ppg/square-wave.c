// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/ppg/method.h"

static int create(_unused_ void **ret, _unused_ const struct ppg_setup *setup,
		  struct vitals_error *error)
{
	return fail(error, -ENOSYS, "this method is not built yet; use adaptive");
}

const struct ppg_method square_wave_method = { .create = create };
