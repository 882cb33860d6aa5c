// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/respiration/zero-crossing/bank.h"

/* A count wavers by this much as breaths enter and leave the span, so less is no merit. */
static const double LEAST_UNSTEADINESS = 0.5;

void bank_init(struct bank *bank, const struct zero_crossing_settings *settings)
{
	const struct number_list *lengths_s = &settings->baselines_s;

	*bank = (struct bank){ .settings = settings };
	for (size_t i = 0; i < lengths_s->n; i++)
		bank->members[i].length =
			MAX(2, lround(lengths_s->values[i] / settings->interval_s));

	size_t longest = bank->members[lengths_s->n - 1].length;

	bank->span = lround(settings->span * longest);
	bank->n_needed = bank->span + longest;
}

void bank_reset(struct bank *bank)
{
	bank->n_updates = 0;
}

/* The figure of merit; less is better. Steadiness favours slow breaths, and turns fast ones. */
static double badness(const struct bank_member *member)
{
	return (member->unsteadiness + LEAST_UNSTEADINESS) / (member->turns + 1);
}

static void follow(struct bank_member *member, const struct baseline_view *view, double weight)
{
	member->crossings += weight * (view->n_crossings - member->crossings);
	member->unsteadiness +=
		weight * (fabs(view->n_crossings - member->crossings) - member->unsteadiness);
	member->turns += weight * (view->n_turns - member->turns);
}

struct baseline_view bank_update(struct bank *bank, const float *amplitudes)
{
	const struct zero_crossing_settings *settings = bank->settings;
	double weight = fmax(1 / ++bank->n_updates, settings->interval_s / settings->stability_s);
	struct baseline_view views[NUMBER_LIST_MAX] = { 0 };
	size_t best = 0;

	for (size_t i = 0; i < settings->baselines_s.n; i++) {
		struct bank_member *member = &bank->members[i];

		views[i] = baseline_look(amplitudes + bank->n_needed - bank->span - member->length,
					 bank->span, member->length);
		follow(member, &views[i], weight);
		/* Of equals, the longer baseline leaves more of a breath. */
		if (badness(member) <= badness(&bank->members[best]))
			best = i;
	}

	/* The first choice has nothing to be damped against. */
	double most = bank->n_updates > 1 && settings->damping_s > 0 ?
			      settings->interval_s / settings->damping_s :
			      NUMBER_LIST_MAX;

	bank->choice += CLAMP(best - bank->choice, -most, most);
	return views[lround(bank->choice)];
}
