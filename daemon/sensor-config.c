// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <vitals/reader.h>
#include <vitals/sim.h>

#include "common/error.h"
#include "common/number.h"
#include "common/switch.h"
#include "daemon/sensor-config.h"

#define SIM_PREFIX "sim."

static const struct source_type *const SOURCE_TYPES[] = {
	&iio_source_type,
	&replay_source_type,
	&sim_source_type,
};

struct key {
	const char *name;
	int (*parse)(const struct key *key, const char *value, void *field,
		     struct vitals_error *error);
	size_t offset;
	double min, max, default_value; /* of a number */
};

static int replace_text(char **field, const char *text, struct vitals_error *error)
{
	free(*field);
	*field = text ? strdup(text) : NULL;
	return *field || !text ? 0 : fail(error, -ENOMEM, "Out of memory.");
}

static int parse_number(const struct key *key, const char *value, void *field,
			struct vitals_error *error)
{
	double number;

	if (!number_parse(value, &number) || number < key->min || number > key->max)
		return fail(error, -EINVAL, "give a number from %g to %g.", key->min, key->max);
	*(double *)field = number;
	return 0;
}

static int parse_switch(_unused_ const struct key *key, const char *value, void *field,
			struct vitals_error *error)
{
	return switch_parse(value, field) ? 0 : fail(error, -EINVAL, "give yes or no.");
}

static int parse_map(_unused_ const struct key *key, const char *value, void *field,
		     struct vitals_error *error)
{
	struct vitals_reader *judge;

	if (vitals_reader_new(&judge) < 0)
		return fail(error, -ENOMEM, "Out of memory.");

	int r = vitals_reader_set_map(judge, value, error);

	vitals_reader_free(judge);
	return r < 0 ? r : replace_text(field, value, error);
}

static int parse_pattern_table(_unused_ const struct key *key, const char *value, void *field,
			       struct vitals_error *error)
{
	char table[RL78_MAX_TABLE + 1] = "";
	size_t n = 0;

	for (; *value && n < RL78_MAX_TABLE && strchr("ABCDEFG, ", toupper((unsigned char)*value));
	     value++)
		if (isalpha((unsigned char)*value))
			table[n++] = toupper((unsigned char)*value);
	if (*value || n == 0)
		return fail(error, -EINVAL, "give up to %d of the patterns A to G, such as ACBC.",
			    RL78_MAX_TABLE);
	return replace_text(field, table, error);
}

static int parse_source(_unused_ const struct key *key, const char *value, void *field,
			struct vitals_error *error)
{
	struct sensor_config *config = field;
	size_t length = strcspn(value, ":");
	const char *argument = value[length] ? value + length + 1 : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(SOURCE_TYPES); i++) {
		const struct source_type *type = SOURCE_TYPES[i];

		if (strlen(type->name) != length || strncasecmp(value, type->name, length) != 0 ||
		    (type->has_argument ? !argument || !*argument : !!argument))
			continue;
		config->source.type = type;

		int r = replace_text(&config->source.argument, argument, error);

		return r < 0 ? r : replace_text(&config->source_text, value, error);
	}
	return fail(error, -EINVAL, "give iio:NAME, replay:FILE or sim.");
}

#define FIELD(member) .offset = offsetof(struct sensor_config, member)
#define NUMBER(member, low, high, initial)                                 \
	.parse = parse_number, FIELD(member), .min = (low), .max = (high), \
	.default_value = (initial)
#define RATE(member, initial) NUMBER(member, VITALS_MIN_RATE_HZ, VITALS_MAX_RATE_HZ, initial)

static const struct key KEYS[] = {
	{ "source", .parse = parse_source },
	{ "autostart", .parse = parse_switch, FIELD(autostart) },
	{ "led.red_ma", NUMBER(source.led.red_ma, 0, 250, 30) },
	{ "led.ir_ma", NUMBER(source.led.ir_ma, 0, 250, 30) },
	{ "iio.rate", RATE(source.iio.rate_hz, NAN) },
	{ "iio.oversampling", NUMBER(source.iio.oversampling, 1, 65536, NAN) },
	{ "iio.gain", NUMBER(source.iio.gain, 0, 65536, 1) },
	{ "rl78.pattern_table", .parse = parse_pattern_table, FIELD(source.rl78.pattern_table) },
	{ "rl78.ecg_gain", NUMBER(source.rl78.ecg_gain, 1, 64, 1) },
	{ "rl78.ecg_oversampling", NUMBER(source.rl78.ecg_oversampling, 64, 2048, 256) },
	{ "rl78.red_level", NUMBER(source.rl78.red_level, 0, 255, 20) },
	{ "rl78.ir_level", NUMBER(source.rl78.ir_level, 0, 255, 169) },
	{ "rl78.led_settling_us", NUMBER(source.rl78.led_settling_us, 10, 5000, RL78_SETTLING_US) },
	{ "rl78.led_continuous", .parse = parse_switch, FIELD(source.rl78.led_continuous) },
	{ "replay.rate", RATE(source.replay.rate_hz, NAN) },
	{ "replay.map", .parse = parse_map, FIELD(source.replay.map) },
	{ "replay.loop", .parse = parse_switch, FIELD(source.replay.loop) },
	{ "sim.rate", RATE(source.sim.rate_hz, 200) },
};

int sensor_config_new(struct sensor_config **ret, const char *name)
{
	_cleanup_(sensor_config_freep) struct sensor_config *config = calloc(1, sizeof(*config));

	if (!config)
		return -ENOMEM;
	config->name = strdup(name);
	config->assignments = strdup("");
	if (!config->name || !config->assignments ||
	    vitals_settings_new(&config->settings, NULL) < 0)
		return -ENOMEM;

	for (const struct key *key = KEYS; key < KEYS + ARRAY_SIZE(KEYS); key++)
		if (key->parse == parse_number)
			*(double *)((char *)config + key->offset) = key->default_value;
	for (size_t i = 0; i < MAX_SIM_PARAMETERS; i++)
		config->source.sim.parameters[i] = NAN;
	*ret = TAKE(config);
	return 0;
}

void sensor_config_free(struct sensor_config *config)
{
	if (!config)
		return;
	vitals_settings_free(config->settings);
	free(config->source.rl78.pattern_table);
	free(config->source.replay.map);
	free(config->source.argument);
	free(config->source_text);
	free(config->assignments);
	free(config->name);
	free(config);
}

static int set_sim_parameter(struct source_config *config, enum vitals_sim_parameter parameter,
			     const char *value, struct vitals_error *error)
{
	const enum vitals_role role = VITALS_ROLE_IR;
	struct vitals_sim *judge;
	double number;

	if (!number_parse(value, &number))
		return fail(error, -EINVAL, "give a number.");
	if (vitals_sim_new(&judge, config->sim.rate_hz, &role, 1, 0) < 0)
		return fail(error, -ENOMEM, "Out of memory.");

	int r = vitals_sim_set(judge, parameter, number, error);

	vitals_sim_free(judge);
	if (r >= 0)
		config->sim.parameters[parameter] = number;
	return r;
}

/* Returns -ENOENT if the key is not the daemon's. A message holds only the remedy. */
static int set_own_key(struct sensor_config *config, const char *name, const char *value,
		       struct vitals_error *error)
{
	for (const struct key *key = KEYS; key < KEYS + ARRAY_SIZE(KEYS); key++)
		if (strcmp(name, key->name) == 0)
			return key->parse(key, value, (char *)config + key->offset, error);

	if (strncmp(name, SIM_PREFIX, strlen(SIM_PREFIX)) == 0)
		for (size_t i = 0; i < MAX_SIM_PARAMETERS && vitals_sim_parameter_name(i); i++)
			if (strcmp(name + strlen(SIM_PREFIX), vitals_sim_parameter_name(i)) == 0)
				return set_sim_parameter(&config->source, i, value, error);

	return -ENOENT;
}

static int set_key(struct sensor_config *config, const char *key, const char *value,
		   struct vitals_error *error)
{
	struct vitals_error remedy;
	int r = set_own_key(config, key, value, &remedy);

	if (r != -ENOENT)
		return r < 0 ? fail(error, r, "%s cannot be '%.80s': %s", key, value,
				    remedy.message) :
			       0;

	r = vitals_settings_set(config->settings, key, value, error);
	if (r == -ENOENT)
		return fail(error, -EINVAL,
			    "There is no key '%s'. 'vitalsd --list-keys' lists them.", key);
	return r;
}

int sensor_config_set(struct sensor_config *config, const char *spelling, const char *value,
		      struct vitals_error *error)
{
	char key[256], *assignments;

	snprintf(key, sizeof(key), "%s", spelling);
	for (char *c = key; *c; c++)
		*c = *c == '-' ? '_' : tolower((unsigned char)*c);

	int r = set_key(config, key, value, error);

	if (r < 0)
		return r;
	if (asprintf(&assignments, "%s%s=%s\n", config->assignments, key, value) < 0)
		return fail(error, -ENOMEM, "Out of memory.");
	free(config->assignments);
	config->assignments = assignments;
	return 0;
}

bool sensor_config_equal(const struct sensor_config *config, const struct sensor_config *other)
{
	return strcmp(config->assignments, other->assignments) == 0;
}

void sensor_config_list_keys(FILE *file)
{
	for (size_t i = 0; i < ARRAY_SIZE(KEYS); i++)
		fprintf(file, "%s\n", KEYS[i].name);
	for (size_t i = 0; vitals_sim_parameter_name(i); i++)
		fprintf(file, SIM_PREFIX "%s\n", vitals_sim_parameter_name(i));
	for (size_t i = 0; vitals_settings_describe(i); i++)
		fprintf(file, "%s\n", vitals_settings_describe(i)->key);
}
