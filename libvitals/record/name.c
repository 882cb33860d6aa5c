// SPDX-License-Identifier: MIT
#include "libvitals/record/name.h"
#include "common/macro.h"
#include "libvitals/record/span.h"

/* Each list is words between spaces. */
static const char TIME_WORDS[] =
	" time timestamp timestamps timer stamp datetime elapsed runtime uptime"
	" epoch clock tiempo tempo temps zeit tijd ";
static const char SHORT_TIME_WORDS[] = " t ts ";
static const char COUNTER_NAMES[] =
	" sample samples samplenumber sampleno sampleindex index idx n no"
	" nr seq sequence counter row frame ";
static const char OTHER_SIGNAL_WORDS[] =
	" resp respiration spo temp temperature cvp eeg emg eda gsr co"
	" acc accel gyro ";
static const char FILLER_WORDS[] =
	" raw value values val signal data count counts led adc channel ch"
	" lead wave waveform sample buffer light reading mv uv v au ";
static const char LEAD_NAMES[] =
	" iii avr avl avf mli mliii mcl mcl1 v1 v2 v3 v4 v5 v6 leadi leadiii ";
static const char PREFERRED_LEAD_NAMES[] = " ii mlii leadii ecgii ecgleadii ";
/* These may be volts and amperes as well. */
static const char DOUBTFUL_LEAD_NAMES[] = " i v ";
static const char SIGNAL_UNITS[] = " v mv uv nu au adu count counts lsb raw na ua hhmmssmmm ";

/* The first that matches wins, so "ppg_red" is red. */
static const struct {
	enum vitals_role role;
	const char *words;
} ROLE_WORDS[] = {
	{ VITALS_ROLE_AMBIENT, " ambient amb " },
	{ VITALS_ROLE_IR, " ir infrared infra irled ledir rawir irraw irvalue ppgir " },
	{ VITALS_ROLE_RED, " red redled ledred rawred redraw redvalue ppgred " },
	{ VITALS_ROLE_ECG, " ecg ekg " },
	{ VITALS_ROLE_PPG, " ppg pleth plethysmogram photoplethysmogram bvp green " },
};

static const struct {
	double unit_s;
	const char *words;
} TIME_UNITS[] = {
	{ 60, " min minutes " },
	{ 1, " s sec secs second seconds " },
	{ 1e-3, " ms msec millis millisecond milliseconds " },
	{ 1e-6, " us usec micros microsecond microseconds " },
	{ 1e-9, " ns nsec nanos nanosecond nanoseconds " },
};

static bool is_listed(const char *list, const char *word)
{
	size_t length = strlen(word);

	for (const char *found = list; length && (found = strstr(found + 1, word));)
		if (found[-1] == ' ' && found[length] == ' ')
			return true;
	return false;
}

static struct span without_unit(const char *name)
{
	size_t length = strcspn(name, "([");

	return length ? (struct span){ name, name + length } : span_of(name);
}

/* Keeps the letters, in lower case, and the digits. */
static void squeeze(struct span name, char out[NAME_SIZE])
{
	size_t length = 0;

	for (; !span_is_empty(name) && length < NAME_SIZE - 1; name.start++)
		if (is_letter(*name.start) || is_digit(*name.start))
			out[length++] = to_lower(*name.start);
	out[length] = '\0';
}

/* A word starts at a capital after a small letter ("irValue"), or before two ("IRValue"). */
static bool starts_word(struct span rest)
{
	const char *c = rest.start;

	return is_upper(c[0]) && ((is_lower(c[-1]) && c[0] != 'V' && c[0] != 'S') ||
				  (span_length(rest) > 2 && is_lower(c[1]) && is_lower(c[2])));
}

static bool take_word(struct span *name, char word[NAME_SIZE])
{
	while (!span_is_empty(*name) && !is_letter(*name->start))
		name->start++;
	if (span_is_empty(*name))
		return false;

	const char *start = name->start++;

	while (is_letter(span_peek(*name)) && !starts_word(*name))
		name->start++;
	squeeze((struct span){ start, name->start }, word);
	return true;
}

static bool has_word(struct span name, const char *list)
{
	char word[NAME_SIZE];

	while (take_word(&name, word))
		if (is_listed(list, word))
			return true;
	return false;
}

static double time_unit_s(struct span name)
{
	for (size_t i = 0; i < ARRAY_SIZE(TIME_UNITS); i++)
		if (has_word(name, TIME_UNITS[i].words))
			return TIME_UNITS[i].unit_s;
	return 0;
}

/* Counts the words that are not in `list`, and name no role and no unit of time. */
static size_t count_other_words(struct span name, const char *list)
{
	char word[NAME_SIZE];
	size_t count = 0;

	while (take_word(&name, word)) {
		bool is_known = is_listed(list, word) || time_unit_s(span_of(word)) > 0;

		for (size_t i = 0; i < ARRAY_SIZE(ROLE_WORDS); i++)
			is_known |= is_listed(ROLE_WORDS[i].words, word);
		count += !is_known;
	}
	return count;
}

static enum fit lead_fit(const char *squeezed)
{
	if (is_listed(PREFERRED_LEAD_NAMES, squeezed))
		return FIT_PREFERRED;
	if (is_listed(LEAD_NAMES, squeezed))
		return FIT_PLAIN;
	return is_listed(DOUBTFUL_LEAD_NAMES, squeezed) ? FIT_LOOSE : FIT_NONE;
}

static void find_role(struct meaning *meaning, const char *name, const char *squeezed)
{
	meaning->role = VITALS_ROLE_ECG;
	meaning->fit = lead_fit(squeezed);
	for (size_t i = 0; i < ARRAY_SIZE(ROLE_WORDS) && meaning->fit == FIT_NONE; i++) {
		if (!has_word(span_of(name), ROLE_WORDS[i].words))
			continue;
		meaning->role = ROLE_WORDS[i].role;
		meaning->fit =
			count_other_words(without_unit(name), FILLER_WORDS) ? FIT_LOOSE : FIT_PLAIN;
	}
	if (meaning->fit != FIT_LOOSE)
		return;
	/* "ir_filtered" has a pulse, but is no longer proportional to light. */
	if (meaning->role == VITALS_ROLE_RED || meaning->role == VITALS_ROLE_IR)
		meaning->role = VITALS_ROLE_PPG;
	if (meaning->role == VITALS_ROLE_AMBIENT)
		meaning->fit = FIT_NONE;
}

struct meaning name_meaning(const char *name)
{
	struct meaning meaning = { .unit_s = time_unit_s(span_of(name)) };
	struct span stem = without_unit(name);
	char squeezed[NAME_SIZE];

	squeeze(stem, squeezed);
	find_role(&meaning, name, squeezed);
	meaning.is_time = has_word(stem, TIME_WORDS) ||
			  (meaning.fit == FIT_NONE && !is_digit(*name) &&
			   count_other_words(stem, SHORT_TIME_WORDS) == 0 &&
			   (meaning.unit_s > 0 || has_word(stem, SHORT_TIME_WORDS)));
	if (meaning.is_time)
		meaning.fit = FIT_NONE;
	meaning.is_counter = is_listed(COUNTER_NAMES, squeezed);
	meaning.is_other_signal = has_word(stem, OTHER_SIGNAL_WORDS);
	meaning.is_only_a_unit = *name == '(' || *name == '[' ||
				 is_listed(SIGNAL_UNITS, squeezed) ||
				 time_unit_s(span_of(squeezed)) > 0;
	return meaning;
}

bool names_are_alike(const char *a, const char *b, bool ignore_units)
{
	char squeezed_a[NAME_SIZE], squeezed_b[NAME_SIZE];

	squeeze(ignore_units ? without_unit(a) : span_of(a), squeezed_a);
	squeeze(ignore_units ? without_unit(b) : span_of(b), squeezed_b);
	return *squeezed_a && strcmp(squeezed_a, squeezed_b) == 0;
}
