/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/templates.h"

/*
 * Finds the likeliest chain of beats among the waves (Viterbi). Each wave brings evidence from its
 * size and shape, and each link from its length. On a clean signal the waves decide, whatever the
 * rhythm; in noise they say little, and the rhythm decides.
 */
struct tracker {
	struct templates templates;
	float clutter; /* the size of the waves that are not beats */
	float clutter_height;
	float interval_s; /* the usual one */
	float scatter;	  /* of the intervals, as a share of the usual */

	struct link {
		double score;	/* of the best chain that ends here; -INFINITY if hopeless */
		int64_t before; /* the number of the wave before in that chain, or -1 */
		float evidence, contrast;
		float timing; /* the evidence of the link */
		struct match match;
	} links[WAVE_LOG_LENGTH];
	int64_t first, n_linked, n_judged;
	int64_t best;	   /* the end of the best chain, or -1 */
	int64_t certain;   /* the newest wave that no later one can dislodge, or -1 */
	int64_t last_beat; /* or -1 */
	double last_beat_s;
};

struct verdict {
	const struct wave *wave;
	bool is_beat;
	bool is_odd;
	float doubt; /* from 0 to 1 */
	float fit, contrast, evidence;
};

/* Begins again at the wave numbered `first`. */
void tracker_start(struct tracker *tracker, const struct wave *typical, float clutter,
		   float interval_s, int64_t first);

/* Takes in the log's next wave. */
void tracker_link(struct tracker *tracker, const struct wave_log *log);

/* Passes judgement on the oldest wave that has had none, or on an older beat that was missed. */
struct verdict tracker_judge(struct tracker *tracker, const struct wave_log *log);
