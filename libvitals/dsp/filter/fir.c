// SPDX-License-Identifier: MIT
#include <math.h>

#include "libvitals/dsp/filter/fir.h"

static const double HAMMING_PEDESTAL = 0.54;

void fir_low_pass(struct fir *fir, double cutoff_hz, int reach, double rate_hz)
{
	double angle = 2 * M_PI * cutoff_hz / rate_hz, sum = 1;

	fir->reach = reach;
	fir->taps[0] = 1;
	for (int i = 1; i <= reach; i++) {
		double window = HAMMING_PEDESTAL + (1 - HAMMING_PEDESTAL) * cos(M_PI * i / reach);

		fir->taps[i] = window * sin(angle * i) / (angle * i);
		sum += 2 * fir->taps[i];
	}
	for (int i = 0; i <= reach; i++)
		fir->taps[i] /= sum;
}

double fir_at(const struct fir *fir, const struct delay_line *line, int64_t centre)
{
	double sum = fir->taps[0] * delay_line_at(line, centre);

	for (int i = 1; i <= fir->reach; i++)
		sum += fir->taps[i] *
		       (delay_line_at(line, centre - i) + delay_line_at(line, centre + i));
	return sum;
}
