// SPDX-License-Identifier: MIT
#include <errno.h>

#include "common/error.h"
#include "libvitals/record/map.h"
#include "libvitals/record/unicode.h"

/* Returns where the column for this role goes, or NULL if there is no such role. */
static char *slot_for(struct map *map, const char *role_name)
{
	if (names_are_alike(role_name, "time", false))
		return map->time;
	for (enum vitals_role role = 0; vitals_role_name(role); role++) {
		if (!names_are_alike(role_name, vitals_role_name(role), false))
			continue;
		for (size_t i = 0; i < map->n_signals; i++)
			if (map->roles[i] == role)
				return map->columns[i];
		map->roles[map->n_signals] = role;
		return map->columns[map->n_signals++];
	}
	return NULL;
}

static int add_entry(struct map *map, struct span entry, struct vitals_error *error)
{
	const char *equals = memchr(entry.start, '=', span_length(entry));
	char role[NAME_SIZE];

	if (!equals || equals + 1 == entry.end)
		return fail(error, -EINVAL,
			    "'%.*s' is not ROLE=COLUMN. Write the map like red=2,ir=3.",
			    (int)span_length(entry), entry.start);
	unicode_fold(span_trim((struct span){ entry.start, equals }), role, sizeof(role));

	char *slot = slot_for(map, role);

	if (!slot)
		return fail(error, -EINVAL,
			    "'%s' is not a role. Use ecg, ppg, red, ir, ambient or time.", role);
	if (*slot)
		return fail(error, -EINVAL, "the map gives %s twice. Keep one.", role);
	unicode_fold(span_trim((struct span){ equals + 1, entry.end }), slot, NAME_SIZE);
	return 0;
}

int map_parse(struct map *map, const char *text, struct vitals_error *error)
{
	struct map parsed = {};

	do {
		struct span entry = { text, strchrnul(text, ',') };
		int r = add_entry(&parsed, span_trim(entry), error);

		if (r < 0)
			return r;
		text = entry.end + strspn(entry.end, ", ");
	} while (*text);
	*map = parsed;
	return 0;
}
