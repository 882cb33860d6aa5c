/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/survey.h"

/*
 * Finds the likeliest chain of beats among the waves (Viterbi). Each wave brings evidence from its
 * size and shape, and each link from its length. On a clean signal the waves decide, whatever the
 * rhythm; in noise they say little, and the rhythm decides.
 */
struct tracker {
	struct templates templates;
	float clutter, clutter_height; /* the size and height of the waves that are not beats */
	float interval_s;	       /* the usual one */
	float scatter;		       /* of the intervals, as a share of the usual */
	bool saw_artefact;	       /* since the last beat */

	/* One for each wave of the log. */
	struct link {
		double score;	/* of the best chain that ends here; -INFINITY if hopeless */
		int64_t before; /* the wave before in that chain */
		float evidence; /* of the wave */
		float timing;	/* the evidence of the interval */
		float contrast; /* its size above the clutter */
		float fit;
	} links[WAVE_LOG_LENGTH];

	/* Numbers of waves, or -1 for none. */
	int64_t first, n_linked, n_judged;
	int64_t best;	 /* the end of the best chain */
	int64_t certain; /* the newest that is plainly a beat, and need not wait for rivals */
	int64_t last_beat;
	double last_beat_s;
	double last_strong_s; /* of the last beat that was too high for a P wave */
};

struct verdict {
	const struct wave *wave;
	float doubt; /* from 0 to 1 */
	bool is_beat;
	/* Of beats only. */
	bool is_odd;
	bool follows_artefact; /* so that the interval since the last is in doubt */
	float fit, contrast;
};

void tracker_start(struct tracker *tracker, const struct finding *found);

/* Takes in the log's next wave. */
void tracker_link(struct tracker *tracker, const struct wave_log *log);

/* The oldest wave not yet judged that might be a beat, or -1. */
int64_t tracker_next_hopeful(const struct tracker *tracker);

/* Passes judgement on the oldest wave that has had none, or on an older beat that was missed. */
struct verdict tracker_judge(struct tracker *tracker, const struct wave_log *log);
