// SPDX-License-Identifier: BSD-2-Clause
/* The keys of the line and of its instruments: finding, setting and showing them. */

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

/* What "set", "get" and "keys" act on: the line if @station is NULL. */
struct target {
	const char *name;
	struct station *station;
	char *base;
	const struct key *tables[ARRAY_SIZE(((struct model *)0)->keys) + 2];
};

static struct target target_of(struct instrument *inst, struct station *station)
{
	struct target target = { .name = inst->model->name, .station = station };
	size_t i;

	target.base = (char *)inst;
	for (i = 0; i < ARRAY_SIZE(inst->model->keys) && inst->model->keys[i]; i++)
		target.tables[i] = inst->model->keys[i];
	target.tables[i] = sim_common_keys;

	return target;
}

static bool has_name(const struct instrument *inst, const char *name)
{
	size_t len = strcspn(name, "@");
	int64_t address;

	if (len && (strlen(inst->model->name) != len ||
		    strncasecmp(inst->model->name, name, len) != 0))
		return false;
	if (!name[len])
		return len;

	return sim_parse_integer(name + len + 1, inst->address, inst->address, &address);
}

struct station *sim_find_station(struct gassim *sim, const char *name)
{
	struct station *found = NULL;
	size_t i;

	for (i = 0; i < sim->station_count; i++) {
		if (!has_name(sim->stations[i]->inst, name))
			continue;
		if (found) {
			sim_fail(sim, "'%s' names several instruments; use MODEL@ADDRESS", name);
			return NULL;
		}
		found = sim->stations[i];
	}
	if (found)
		return found;

	sim_fail(sim, "no instrument '%s'; the line has", name);
	for (i = 0; i < sim->station_count; i++)
		sim_say(sim, " %s@%u", sim->stations[i]->inst->model->name,
			sim->stations[i]->inst->address);
	if (!i)
		sim_say(sim, " none");

	return NULL;
}

static int find_target(struct gassim *sim, const char *name, struct target *target)
{
	struct station *station;

	if (!strcmp(name, "line")) {
		*target = (struct target) { "line", NULL, (char *)&sim->keys, { sim_line_keys } };
		if (sim->station_count) {
			sim->keys.baud = sim->stations[0]->inst->baud;
			sim->keys.format = sim->stations[0]->inst->format;
		}
		return 0;
	}

	station = sim_find_station(sim, name);
	if (!station)
		return -1;
	*target = target_of(station->inst, station);

	return 0;
}

/* 0 if @name is neither requests.N nor reads.N. */
unsigned int sim_tally_name(const char *name)
{
	const char *dot = strchr(name, '.');
	int64_t number;

	if (!dot || !sim_parse_integer(dot + 1, 0, UINT16_MAX, &number))
		return 0;
	if (!strncmp(name, "requests.", strlen("requests.")))
		return TALLY_REQUESTS + number;

	return strncmp(name, "reads.", strlen("reads.")) ? 0 : TALLY_READS + number;
}

/* Returns where the value is kept, or NULL. */
static void *locate(struct gassim *sim, const struct target *target, const char *name,
		    struct key *key)
{
	unsigned int *counter;

	if (sim_find_key(target->tables, name, key)) {
		if (key->type != KEY_REGISTERS || key->size == sizeof(unsigned int))
			return target->base + key->offset;

		sim_fail(sim, "%s needs a wire address from 0 to 65535, as in %s.0", name, name);
		return NULL;
	}

	if (!target->station || !sim_tally_name(name)) {
		sim_fail(sim, "%s has no key '%s'; 'gassim --keys %s' lists its keys", target->name,
			 name, target->name);
		return NULL;
	}

	*key = (struct key) {
		.name = name, .type = KEY_UINT, .size = sizeof(*counter), .help = "counts requests",
	};
	counter = sim_tally(target->station, sim_tally_name(name));
	if (!counter)
		sim_fail(sim, "an instrument keeps at most %d counters of requests.N and reads.N",
			 MAX_TALLIES);

	return counter;
}

static int check_address(struct gassim *sim, const struct instrument *inst, unsigned int address)
{
	const struct protocol *protocol = inst->model->protocol;
	unsigned int highest = inst->model->max_address ?: protocol->max_address;
	size_t i;

	if (address && !highest)
		return sim_fail(sim, "%s has no address; leave the address out", inst->model->name);
	if (address < protocol->min_address || address > highest)
		return sim_fail(sim, "address %u is out of range: %s takes %u to %u", address,
				inst->model->name, protocol->min_address, highest);

	for (i = 0; i < sim->station_count; i++)
		if (sim->stations[i]->inst != inst && sim->stations[i]->inst->address == address)
			return sim_fail(sim, "address %u is taken by %s; %s", address,
					sim->stations[i]->inst->model->name,
					highest ? "choose another, as MODEL@ADDRESS" :
						  "this protocol allows one instrument on a line");

	return 0;
}

static int check_setting(struct gassim *sim, const struct target *target, const char *name,
			 const char *text)
{
	struct key key;
	void *scratch;
	int ret = 0;

	if (!locate(sim, target, name, &key))
		return -1;
	if (key.read_only)
		return sim_fail(sim, "%s can only be read (%s)", name, key.help);

	scratch = malloc(key.size);
	if (!scratch)
		return sim_fail(sim, "out of memory");

	if (!sim_parse_value(&key, text, scratch)) {
		ret = sim_fail(sim, "%s cannot be '%.64s': it takes ", name, text);
		sim_say_accepted(sim, &key);
		sim_say(sim, " (%s)", key.help);
	} else if (target->station && !strcmp(name, "address")) {
		ret = check_address(sim, target->station->inst, *(unsigned int *)scratch);
	}
	free(scratch);

	return ret;
}

/* All of the settings take effect, or none. */
static int apply(struct gassim *sim, const struct target *target, char **words, size_t count)
{
	char *texts[MAX_WORDS];
	struct key key;
	size_t i;

	for (i = 0; i < count; i++) {
		texts[i] = words[i];
		strsep(&texts[i], "=");
		if (!texts[i])
			return sim_fail(sim, "'%.64s' is not KEY=VALUE; %s", words[i],
					isdigit((uint8_t)words[i][0]) ?
					"write a number with a decimal point, not a comma" :
					"put no space around =, and quote a value that has spaces");
		if (check_setting(sim, target, words[i], texts[i]))
			return -1;
	}

	for (i = 0; i < count; i++) {
		void *value = locate(sim, target, words[i], &key);

		if (!value)
			return -1;
		sim_parse_value(&key, texts[i], value);
		if (key.changed && target->station)
			key.changed(target->station->inst);
		if (target->station && !target->station->inst->powered)
			sim_silence(sim, target->station->inst);
	}

	return 0;
}

void sim_preset(struct instrument *inst, const char *settings)
{
	struct target target = target_of(inst, NULL);
	char copy[MAX_COMMAND], *rest = copy, *words[MAX_WORDS];
	const char *error;
	struct key key;
	int i, count;

	snprintf(copy, sizeof(copy), "%s", settings);
	count = sim_split(&rest, words, &error);
	for (i = 0; i < count; i++) {
		char *text = words[i], *name = strsep(&text, "=");
		bool valid = text && sim_find_key(target.tables, name, &key) &&
			     sim_parse_value(&key, text, target.base + key.offset);

		assert(valid);
		(void)valid;
	}
}

struct instrument *sim_build(const struct model *model, int64_t now)
{
	struct instrument *inst = calloc(1, model->size);
	const struct key *key;
	struct target target;
	int i;

	if (!inst)
		return NULL;

	inst->model = model;
	inst->now = now;
	inst->powered = true;
	target = target_of(inst, NULL);
	for (i = ARRAY_SIZE(target.tables) - 1; i >= 0; i--)
		for (key = target.tables[i]; key && key->name; key++)
			if (key->initial)
				sim_parse_value(key, key->initial, target.base + key->offset);

	sim_preset(inst, model->defaults);
	if (model->init)
		model->init(inst);

	return inst;
}

int sim_set_up(struct gassim *sim, struct station *station, const char *address, char **words,
	       size_t count)
{
	struct target target = target_of(station->inst, station);
	int64_t number;

	if (address && !sim_parse_integer(address, 0, UINT32_MAX, &number))
		return sim_fail(sim, "'%s' is not an address; write a whole number", address);
	if (address)
		station->inst->address = number;

	if (apply(sim, &target, words, count))
		return -1;

	return check_address(sim, station->inst, station->inst->address);
}

int sim_set(struct gassim *sim, char **words, size_t count)
{
	struct target target;

	if (find_target(sim, words[0], &target))
		return -1;

	return apply(sim, &target, words + 1, count - 1);
}

int sim_get(struct gassim *sim, char **words, size_t count)
{
	struct target target;
	struct key key;
	size_t i;

	if (find_target(sim, words[0], &target))
		return -1;

	sim_new_line(sim);
	for (i = 1; i < count; i++) {
		const void *value = locate(sim, &target, words[i], &key);

		if (!value)
			return -1;
		if (i > 1)
			sim_say(sim, " ");
		sim_say_value(sim, &key, value);
	}

	return 0;
}

static void say_key(struct gassim *sim, const char *prefix, const struct key *key, const char *base)
{
	sim_new_line(sim);
	sim_say(sim, "%s%s%s=", prefix, key->name, key->type == KEY_REGISTERS ? ".0" : "");
	sim_say_word(sim, key, base + key->offset);
	sim_say(sim, "\t%s", key->help);
	if (key->choices) {
		sim_say(sim, "; ");
		sim_say_choices(sim, key);
	}
	if (key->read_only)
		sim_say(sim, " (read only)");
}

static void say_keys(struct gassim *sim, const struct target *target)
{
	const struct key *const *table, *key, *member;
	struct key first;

	for (table = target->tables; *table; table++) {
		for (key = *table; key->name; key++) {
			/* A model's key replaces a common key of the same name. */
			if (sim_find_key(target->tables, key->name, &first) &&
			    first.offset != key->offset)
				continue;

			if (!key->group)
				say_key(sim, "", key, target->base);
			for (member = key->group; member && member->name; member++)
				say_key(sim, key->name, member, target->base + key->offset);
		}
	}
}

void sim_say_keys(struct gassim *sim, struct instrument *inst)
{
	struct target target = target_of(inst, NULL);

	say_keys(sim, &target);
}

int sim_keys(struct gassim *sim, char **words, size_t count)
{
	struct target target;

	(void)count;
	if (find_target(sim, words[0], &target))
		return -1;
	say_keys(sim, &target);

	return 0;
}
