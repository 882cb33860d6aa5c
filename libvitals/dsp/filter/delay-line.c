// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/delay-line.h"
#include "libvitals/dsp/statistics.h"

void delay_line_fill(struct delay_line *line, float value)
{
	for (size_t i = 0; i < DELAY_LINE_LENGTH; i++)
		line->samples[i] = value;
	line->newest = -1;
}

double delay_line_sum(const struct delay_line *line, int64_t first, int64_t last)
{
	double sum = 0;

	for (int64_t i = first; i <= last; i++)
		sum += delay_line_at(line, i);
	return sum;
}

int64_t delay_line_extreme(const struct delay_line *line, int64_t first, int64_t last, int sign)
{
	int64_t best = first;

	for (int64_t i = first + 1; i <= last; i++)
		if (sign * delay_line_at(line, i) > sign * delay_line_at(line, best))
			best = i;
	return best;
}

static double rise_to(const struct delay_line *line, int64_t number)
{
	return delay_line_at(line, number) - delay_line_at(line, number - 1);
}

double delay_line_steepest(const struct delay_line *line, int64_t first, int64_t last)
{
	int64_t best = last;

	for (int64_t i = first + 1; i < last; i++)
		if (rise_to(line, i) > rise_to(line, best))
			best = i;
	return best - 0.5 +
	       peak_offset(rise_to(line, best - 1), rise_to(line, best), rise_to(line, best + 1));
}
