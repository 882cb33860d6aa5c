// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/dsp/ecg/method.h"

static int create(_unused_ void **ret, _unused_ double rate_hz,
		  _unused_ const struct vitals_settings *settings, struct vitals_error *error)
{
	return fail(error, -ENOSYS, "this method is not built yet; use adaptive");
}

const struct ecg_method pan_tompkins_method = { .create = create };
