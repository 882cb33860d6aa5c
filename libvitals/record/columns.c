// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/record/columns.h"

#define LIST_BYTES 240

const char *column_label(const struct columns *columns, size_t index, char buffer[NAME_SIZE])
{
	if (*columns->at[index].name)
		memcpy(buffer, columns->at[index].name, NAME_SIZE);
	else
		snprintf(buffer, NAME_SIZE, "column %zu", index + 1);
	return buffer;
}

bool column_is_time(const struct column *column)
{
	return column->content == CONTENT_STAMPS ||
	       (column->content >= CONTENT_RISING && name_meaning(column->name).is_time);
}

int refuse_too_many_signals(struct vitals_error *error)
{
	return fail(
		error, -E2BIG,
		"it has more than %d signals. Keep those that you need, with one sample of each to a line.",
		MAX_COLUMNS);
}

/* Gives: 1 "time", 2 "red". */
static const char *list_columns(const struct columns *columns, char list[LIST_BYTES])
{
	size_t length = 0;

	for (size_t i = 0; i < columns->count; i++) {
		const char *name = columns->at[i].name;

		if (!*name)
			continue;
		if (length + strlen(name) + sizeof(", 999 \"\", ... (999 in all)") > LIST_BYTES) {
			snprintf(list + length, LIST_BYTES - length, ", ... (%u in all)",
				 (unsigned)columns->count);
			break;
		}
		length += snprintf(list + length, LIST_BYTES - length, "%s%zu \"%s\"",
				   length ? ", " : "", i + 1, name);
	}
	if (length == 0)
		snprintf(list, LIST_BYTES, "%zu without a name", columns->count);
	return list;
}

enum likeness {
	SAME_TEXT,
	SAME_WORDS,
	SAME_BUT_FOR_UNIT,
	N_LIKENESSES
};

static size_t count_matches(const struct columns *columns, const char *wanted,
			    enum likeness likeness, size_t *last)
{
	size_t count = 0;

	for (size_t i = 0; i < columns->count; i++) {
		const char *name = columns->at[i].name;

		if (likeness == SAME_TEXT ?
			    strcmp(name, wanted) == 0 :
			    names_are_alike(name, wanted, likeness == SAME_BUT_FOR_UNIT)) {
			*last = i;
			count++;
		}
	}
	return count;
}

int columns_find(const struct columns *columns, const char *wanted, size_t *ret,
		 struct vitals_error *error)
{
	char list[LIST_BYTES];
	size_t n_matches = 0;

	if (wanted[strspn(wanted, "0123456789")] == '\0') {
		*ret = strtoul(wanted, NULL, 10) - 1;
		if (*ret < columns->count)
			return 0;
	}
	for (enum likeness likeness = 0; likeness < N_LIKENESSES && n_matches == 0; likeness++)
		n_matches = count_matches(columns, wanted, likeness, ret);
	if (n_matches == 1)
		return 0;
	return fail(error, -EINVAL, "it has %s column '%s'. Its columns: %s. Give --map %s.",
		    n_matches ? "more than one" : "no", wanted, list_columns(columns, list),
		    n_matches ? "a number" : "one of these");
}

static void add_signal(const struct columns *columns, struct recording *recording,
		       enum vitals_role role, size_t column)
{
	size_t index = recording->n_signals++;

	recording->roles[index] = role;
	recording->columns[index] = column;
	column_label(columns, column, recording->names[index]);
}

static int choose_by_map(const struct columns *columns, struct recording *recording,
			 struct vitals_error *error)
{
	const struct map *map = &recording->map;

	for (size_t i = 0; i < map->n_signals; i++) {
		size_t column;
		int r = columns_find(columns, map->columns[i], &column, error);

		if (r < 0)
			return r;
		if (columns->at[column].content == CONTENT_TEXT ||
		    columns->at[column].content == CONTENT_STAMPS)
			return fail(error, -EINVAL,
				    "column '%s' does not hold numbers. Give --map another.",
				    map->columns[i]);
		for (size_t earlier = 0; earlier < i; earlier++)
			if (recording->columns[earlier] == column)
				return fail(error, -EINVAL,
					    "--map gives column '%s' two roles. Keep one.",
					    map->columns[i]);
		add_signal(columns, recording, map->roles[i], column);
	}
	return 0;
}

static enum fit fit_for(const struct column *column, enum vitals_role role)
{
	struct meaning meaning = name_meaning(column->name);

	if (column->content == CONTENT_TEXT || column->content == CONTENT_STAMPS)
		return FIT_NONE;
	/* An empty ambient column would turn every optical sample into a gap. */
	if (column->content == CONTENT_NOTHING && role == VITALS_ROLE_AMBIENT)
		return FIT_NONE;
	return meaning.role == role ? meaning.fit : FIT_NONE;
}

static void choose_by_name(const struct columns *columns, struct recording *recording,
			   enum vitals_role role, enum fit least)
{
	size_t best = NO_COLUMN;
	bool is_clear = false;

	for (size_t i = 0; i < columns->count; i++) {
		enum fit fit = fit_for(&columns->at[i], role);

		if (fit > least || (fit == least && best == NO_COLUMN)) {
			best = i;
			least = fit;
			is_clear = fit > FIT_LOOSE;
		} else if (fit == least) {
			is_clear = false;
		}
	}
	if (best == NO_COLUMN)
		return;
	add_signal(columns, recording, role, best);
	if (!is_clear)
		recording_note(recording, NOTE_SIGNAL_CHOICE,
			       "took \"%s\" as %s. Choose otherwise with --map.",
			       columns->at[best].name, vitals_role_name(role));
}

static void choose_by_names(const struct columns *columns, struct recording *recording)
{
	choose_by_name(columns, recording, VITALS_ROLE_RED, FIT_PLAIN);
	choose_by_name(columns, recording, VITALS_ROLE_IR, FIT_PLAIN);
	choose_by_name(columns, recording, VITALS_ROLE_PPG,
		       recording->n_signals ? FIT_PLAIN : FIT_LOOSE);
	if (recording->n_signals)
		choose_by_name(columns, recording, VITALS_ROLE_AMBIENT, FIT_PLAIN);
	choose_by_name(columns, recording, VITALS_ROLE_ECG, FIT_LOOSE);
}

/* The only column that could be a waveform is a pulse wave, unless its name says otherwise. */
static void choose_lone_column(const struct columns *columns, struct recording *recording)
{
	size_t lone = NO_COLUMN, time = NO_COLUMN;

	if (*recording->map.time)
		columns_find(columns, recording->map.time, &time, NULL);
	for (size_t i = 0; i < columns->count; i++) {
		const struct column *column = &columns->at[i];
		bool counts = column->content == CONTENT_COUNTER ||
			      (column->content == CONTENT_RISING &&
			       name_meaning(column->name).is_counter);

		if (column->content < CONTENT_NUMBERS || column_is_time(column) || i == time ||
		    (counts && columns->count > 1))
			continue;
		if (lone != NO_COLUMN)
			return;
		lone = i;
	}
	if (lone == NO_COLUMN)
		return;

	struct meaning meaning = name_meaning(columns->at[lone].name);

	if (meaning.is_other_signal || meaning.fit != FIT_NONE)
		return;
	add_signal(columns, recording, VITALS_ROLE_PPG, lone);
	if (*columns->at[lone].name)
		recording_note(recording, NOTE_SIGNAL_CHOICE,
			       "took \"%s\" as a pulse wave. If it is an ECG, add --map ecg=%zu.",
			       columns->at[lone].name, lone + 1);
}

int columns_choose_signals(const struct columns *columns, struct recording *recording,
			   struct vitals_error *error)
{
	char list[LIST_BYTES];

	if (recording->map.n_signals)
		return choose_by_map(columns, recording, error);
	choose_by_names(columns, recording);
	if (!recording->n_signals)
		choose_lone_column(columns, recording);
	if (recording->n_signals)
		return 0;
	return fail(
		error, -EINVAL,
		"no name says which signal is which. Its columns: %s. Name them with --map, for example --map %s.",
		list_columns(columns, list),
		columns->count > 2 ? "time=1,red=2,ir=3" :
		columns->count > 1 ? "red=1,ir=2" :
				     "ppg=1");
}
