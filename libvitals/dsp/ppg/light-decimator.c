// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/light-decimator.h"

void light_decimator_init(struct light_decimator *decimator, const struct ppg_setup *setup,
			  double wanted_hz)
{
	unsigned factor = decimator_factor(setup->rate_hz, wanted_hz);

	decimator->n_channels = setup->has_colours ? N_LIGHT_CHANNELS : 1;
	decimator->frame_rate_hz = setup->rate_hz;
	decimator->rate_hz = setup->rate_hz / factor;
	for (size_t c = 0; c < decimator->n_channels; c++)
		decimator->channels[c] = decimator_by(factor);
}

void light_decimator_restart(struct light_decimator *decimator, double time_s)
{
	for (size_t c = 0; c < decimator->n_channels; c++)
		decimator->channels[c] = decimator_by(decimator->channels[c].factor);
	decimator->start_s =
		time_s + decimator_delay(&decimator->channels[0]) / decimator->frame_rate_hz;
}

bool light_decimator_step(struct light_decimator *decimator, const struct light *frame,
			  double sample[static N_LIGHT_CHANNELS])
{
	bool is_complete = false;

	for (size_t c = 0; c < decimator->n_channels; c++)
		is_complete = decimator_step(&decimator->channels[c], frame->value[c], &sample[c]);
	return is_complete;
}
