// SPDX-License-Identifier: MIT
#include "person.h"

#include <errno.h>
#include <string.h>

#include "common/error.h"

int person_set(struct vitals_sim *sim, const char *name, double value, struct vitals_error *error)
{
	const char *known;

	for (int parameter = 0; (known = vitals_sim_parameter_name(parameter)); parameter++)
		if (strcmp(name, known) == 0)
			return vitals_sim_set(sim, parameter, value, error) ?: parameter;
	return fail(error, -EINVAL, "the person has no parameter '%s'. See vitals/sim.h.", name);
}

int person_start_log(FILE **log, const char *path, const char *header, struct vitals_error *error)
{
	FILE *file = fopen(path, "we");

	if (!file)
		return fail(error, -EIO, "cannot write %s: %s", path, strerror(errno));
	if (*log)
		fclose(*log);
	*log = file;
	setlinebuf(file);
	fprintf(file, "%s\n", header);
	return 0;
}
