// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/lead.h"
#include "common/error.h"
#include <errno.h>

/* Hands samples to a reference method; there is no default method yet. */
struct lead {
	double rate_hz;
	struct beat_sink sink;
	void *reference;
	uint64_t frame;
	bool running;
};

int lead_new(struct lead **ret, double rate_hz, const struct vitals_settings *settings,
	     struct beat_sink sink, struct vitals_error *error)
{
	void *reference = NULL;

	if (settings->ecg.method == ECG_PAN_TOMPKINS) {
		int r = pan_tompkins_method.create(&reference, rate_hz, settings, error);

		if (r < 0)
			return r;
	}
	*ret = malloc(sizeof(**ret));
	if (!*ret) {
		free(reference);
		return fail(error, -ENOMEM, "out of memory");
	}
	**ret = (struct lead){ .rate_hz = rate_hz, .sink = sink, .reference = reference };
	return 0;
}

void lead_free(struct lead *lead)
{
	if (lead)
		free(lead->reference);
	free(lead);
}

void lead_push(struct lead *lead, const float *samples, size_t stride, size_t n)
{
	struct beat beat;

	for (; n--; samples += stride, lead->frame++) {
		bool usable = lead->reference && fabsf(*samples) < 1e15f;

		if (usable && !lead->running)
			pan_tompkins_method.restart(lead->reference, *samples,
						    lead->frame / lead->rate_hz);
		lead->running = usable;
		if (usable && pan_tompkins_method.step(lead->reference, *samples, &beat))
			lead->sink.take(lead->sink.context, &beat, lead->frame);
	}
}

void lead_skip(struct lead *lead, size_t n)
{
	lead->frame += n;
	lead->running = false;
}

struct vitals_reading lead_read(struct lead *lead)
{
	return lead->running ? pan_tompkins_method.read(lead->reference) :
			       reading_withheld(VITALS_STATUS_NO_CHANNEL);
}
