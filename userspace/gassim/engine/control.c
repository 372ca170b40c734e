// SPDX-License-Identifier: BSD-2-Clause
/* The control commands. */

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

#define LINE(member, ...)	KEY(struct line_keys, member, #member, __VA_ARGS__)
#define MAX_DELAY_SECONDS	1e6
#define BYTE_ORDER_MARK		"\xef\xbb\xbf"

static const struct key line_keys[] = {
	{ LINE(fast, FLAG, NULL, "no wire time and no turnaround") },
	{ LINE(time_scale, REAL, NULL, "instruments' seconds in a real one"),
	  .min = 0.001, .max = 1e6 },
	{ LINE(strict, FLAG, NULL, "a request that is early or collides is lost") },
	{ LINE(echo, CHOICE, NULL, "the host hears its own requests"), .choices = "off|on|lump" },
	{ LINE(lump, REAL, NULL, "ms between deliveries, as by a USB adapter"), .max = 10000 },
	{ LINE(spacing, REAL, NULL, "least ms between the bytes of a reply"), .max = 10000 },
	{ LINE(babble, FLAG, NULL, "another device sends without pause") },
	{ LINE(need_rts, FLAG, NULL, "the modem sends with RTS raised, and hears without") },
	{ LINE(host_baud, UINT, NULL, "the host's speed; 0 for any"), .max = 4000000 },
	{ LINE(host_format, CHOICE, NULL, "the host's format"), .choices = "any|" SIM_FORMATS },
	{ LINE(handheld, CHOICE, NULL, "a second HART master"),
	  .choices = "off|primary|secondary" },
	{ LINE(handheld_interval, REAL, NULL, "ms between its requests"),
	  .min = 1, .max = 3600000 },
	{ LINE(baud, UINT, NULL, "the first instrument's speed"), .read_only = true },
	{ LINE(format, CHOICE, NULL, "the first instrument's format"), .choices = SIM_FORMATS,
	  .read_only = true },
	{ LINE(requests, UINT, NULL, "valid requests from the host") },
	{ LINE(replies, UINT, NULL, "replies to either master") },
	{ LINE(bad_requests, UINT, NULL, "wrong checks, and bytes that were no request") },
	{ LINE(short_silences, UINT, NULL, "requests that came too soon") },
	{ LINE(collisions, UINT, NULL, "times that the host talked over another") },
	{ LINE(unkeyed_bytes, UINT, NULL, "bytes lost to the wrong level of RTS") },
	{ LINE(overruns, UINT, NULL, "bytes and replies lost to a full queue") },
	{ LINE(injected, UINT, NULL, "faults that have struck") },
	{ LINE(bursts, UINT, NULL, "HART bursts sent") },
	{ LINE(handheld_requests, UINT, NULL, "requests of the second master") },
	{ LINE(handheld_replies, UINT, NULL, "undamaged replies to it") },
	{ LINE(handheld_yields, UINT, NULL, "times that it gave way in its first character") },
	{ LINE(last_request, TEXT, NULL, "the host's last valid request"), .read_only = true },
	{}
};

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

static bool is_called(const struct instrument *inst, const char *name)
{
	size_t len = strcspn(name, "@");
	int64_t address;

	if (len && (strlen(inst->model->name) != len || strncmp(inst->model->name, name, len) != 0))
		return false;
	if (!name[len])
		return len;

	return sim_parse_integer(name + len + 1, inst->address, inst->address, &address);
}

static struct station *find_station(struct gassim *sim, const char *name)
{
	struct station *found = NULL;
	size_t i;

	for (i = 0; i < sim->station_count; i++) {
		if (!is_called(sim->stations[i]->inst, name))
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
		*target = (struct target) { "the line", NULL, (char *)&sim->keys, { line_keys } };
		if (sim->station_count) {
			sim->keys.baud = sim->stations[0]->inst->baud;
			sim->keys.format = sim->stations[0]->inst->format;
		}
		return 0;
	}

	station = find_station(sim, name);
	if (!station)
		return -1;
	*target = target_of(station->inst, station);

	return 0;
}

/* 0 if @name is neither requests.N nor reads.N. */
static unsigned int tally_name(const char *name)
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

	if (sim_find_key(target->tables, name, key))
		return target->base + key->offset;

	if (!target->station || !tally_name(name)) {
		sim_fail(sim, "%s has no key '%s'; 'keys' lists them", target->name, name);
		return NULL;
	}

	*key = (struct key) { .name = name, .type = KEY_UINT, .size = sizeof(*counter) };
	counter = sim_tally(target->station, tally_name(name));
	if (!counter)
		sim_fail(sim, "an instrument keeps at most %d counters", MAX_TALLIES);

	return counter;
}

static int check_address(struct gassim *sim, const struct instrument *inst, unsigned int address)
{
	const struct protocol *protocol = inst->model->protocol;
	size_t i;

	if (address < protocol->min_address || address > protocol->max_address)
		return sim_fail(sim, "address %u is out of range: %s takes %u to %u", address,
				inst->model->name, protocol->min_address, protocol->max_address);

	for (i = 0; i < sim->station_count; i++)
		if (sim->stations[i]->inst != inst && sim->stations[i]->inst->address == address)
			return sim_fail(sim, "address %u is taken by %s", address,
					sim->stations[i]->inst->model->name);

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
		return sim_fail(sim, "%s can only be read", name);

	scratch = malloc(key.size);
	if (!scratch)
		return sim_fail(sim, "out of memory");

	if (!sim_parse_value(&key, text, scratch)) {
		ret = sim_fail(sim, "%s cannot be '%.64s': it takes ", name, text);
		sim_say_accepted(sim, &key);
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
			return sim_fail(sim, "'%s' is not KEY=VALUE", words[i]);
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

static struct instrument *build(const struct model *model, int64_t now)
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

static const struct model *find_model(struct gassim *sim, const char *name)
{
	const struct model *const *model;

	for (model = sim_models; *model; model++)
		if (!strcmp((*model)->name, name))
			return *model;

	sim_fail(sim, "unknown model '%s'; the models are", name);
	for (model = sim_models; *model; model++)
		sim_say(sim, " %s", (*model)->name);

	return NULL;
}

static int set_up(struct gassim *sim, struct station *station, const char *address, char **words,
		  size_t count)
{
	struct target target = target_of(station->inst, station);
	int64_t number;

	if (address && !sim_parse_integer(address, 0, UINT32_MAX, &number))
		return sim_fail(sim, "'%s' is not an address", address);
	if (address)
		station->inst->address = number;

	if (apply(sim, &target, words, count))
		return -1;

	return check_address(sim, station->inst, station->inst->address);
}

static int do_add(struct gassim *sim, char **words, size_t count)
{
	char *address = words[0];
	const struct model *model = find_model(sim, strsep(&address, "@"));
	struct station *station;

	if (!model)
		return -1;
	if (sim->station_count && model->protocol != sim->protocol)
		return sim_fail(sim, "%s speaks %s, but this line speaks %s", model->name,
				model->protocol->name, sim->protocol->name);
	if (sim->station_count == MAX_STATIONS)
		return sim_fail(sim, "a line takes at most %d instruments", MAX_STATIONS);

	station = calloc(1, sizeof(*station));
	if (!station)
		return sim_fail(sim, "out of memory");

	station->inst = build(model, sim->now);
	if (!station->inst || set_up(sim, station, address, words + 1, count - 1)) {
		if (!station->inst)
			sim_fail(sim, "out of memory");
		free(station->inst);
		free(station);
		return -1;
	}

	sim->protocol = model->protocol;
	sim->stations[sim->station_count++] = station;

	return 0;
}

static int do_remove(struct gassim *sim, char **words, size_t count)
{
	struct station *station = find_station(sim, words[0]);
	size_t i, kept;

	(void)count;
	if (!station)
		return -1;

	for (i = kept = 0; i < sim->deferred_count; i++)
		if (sim->deferred[i].station != station)
			sim->deferred[kept++] = sim->deferred[i];
	sim->deferred_count = kept;

	for (i = kept = 0; i < sim->station_count; i++)
		if (sim->stations[i] != station)
			sim->stations[kept++] = sim->stations[i];
	sim->station_count = kept;

	sim_silence(sim, station->inst);
	free(station->inst);
	free(station);

	return 0;
}

static int do_set(struct gassim *sim, char **words, size_t count)
{
	struct target target;

	if (find_target(sim, words[0], &target))
		return -1;

	return apply(sim, &target, words + 1, count - 1);
}

static void new_line(struct gassim *sim)
{
	if (sim->answer_len)
		sim_say(sim, "\n");
}

static int do_get(struct gassim *sim, char **words, size_t count)
{
	struct target target;
	struct key key;
	size_t i;

	if (find_target(sim, words[0], &target))
		return -1;

	new_line(sim);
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

static int do_keys(struct gassim *sim, char **words, size_t count)
{
	const struct key *const *table, *key;
	struct target target;
	struct key first;

	(void)count;
	if (find_target(sim, words[0], &target))
		return -1;

	for (table = target.tables; *table; table++) {
		for (key = *table; key->name; key++) {
			/* A model may hide a common key behind its own. */
			if (sim_find_key(target.tables, key->name, &first) &&
			    first.offset != key->offset)
				continue;

			new_line(sim);
			sim_say(sim, "%s=", key->name);
			sim_say_value(sim, key, target.base + key->offset);
			sim_say(sim, "\t%s", key->help);
			if (key->choices)
				sim_say(sim, " (%s)", key->choices);
			if (key->read_only)
				sim_say(sim, " (read only)");
		}
	}

	return 0;
}

static int do_list(struct gassim *sim, char **words, size_t count)
{
	size_t i;

	(void)words;
	(void)count;
	for (i = 0; i < sim->station_count; i++) {
		new_line(sim);
		sim_say(sim, "%s@%u", sim->stations[i]->inst->model->name,
			sim->stations[i]->inst->address);
	}

	return 0;
}

static int do_models(struct gassim *sim, char **words, size_t count)
{
	const struct model *const *model;

	(void)words;
	(void)count;
	for (model = sim_models; *model; model++) {
		new_line(sim);
		sim_say(sim, "%-14s%s", (*model)->name, (*model)->title);
	}

	return 0;
}

static int do_restart(struct gassim *sim, char **words, size_t count)
{
	struct station *station = find_station(sim, words[0]);

	(void)count;
	if (!station)
		return -1;

	station->inst->power = true;
	station->inst->powered = true;
	sim_silence(sim, station->inst);
	sim_restart(station->inst);

	return 0;
}

static const struct command *find_command(struct gassim *sim, char **words, size_t count);

static int defer(struct gassim *sim, struct deferred *deferred, char **words, size_t count)
{
	if (!find_command(sim, words, count))
		return -1;
	if (sim->deferred_count == MAX_DEFERRED)
		return sim_fail(sim, "at most %d commands can wait", MAX_DEFERRED);
	if (!sim_join(words, count, deferred->text, sizeof(deferred->text)))
		return sim_fail(sim, "a command that waits must be under %d bytes",
				MAX_DEFERRED_TEXT - 4);

	sim->deferred[sim->deferred_count++] = *deferred;

	return 0;
}

static int do_after(struct gassim *sim, char **words, size_t count)
{
	const struct key key = { .size = sizeof(double), .max = MAX_DELAY_SECONDS };
	struct deferred deferred = {};
	double seconds;

	if (!sim_parse_value(&key, words[0], &seconds))
		return sim_fail(sim, "after takes 0 to %.0f seconds, not '%s'", key.max, words[0]);
	deferred.due = sim->now + MS(seconds * 1000);

	return defer(sim, &deferred, words + 1, count - 1);
}

static int do_on(struct gassim *sim, char **words, size_t count)
{
	struct deferred deferred = { .due = GASSIM_NEVER, .station = find_station(sim, words[0]) };

	if (!deferred.station)
		return -1;

	deferred.tally = strcmp(words[1], "requests") ? tally_name(words[1]) : TALLY_ANY;
	if (!deferred.tally)
		return sim_fail(sim, "on takes requests, requests.N or reads.N, not '%s'",
				words[1]);

	return defer(sim, &deferred, words + 2, count - 2);
}

static const struct command {
	const char *name;
	const char *usage;
	size_t min_words, max_words;
	int (*run)(struct gassim *sim, char **words, size_t count);
} commands[] = {
	{ "add", "MODEL[@ADDRESS] [KEY=VALUE]...", 1, MAX_WORDS, do_add },
	{ "remove", "INSTRUMENT", 1, 1, do_remove },
	{ "set", "INSTRUMENT|line KEY=VALUE...", 2, MAX_WORDS, do_set },
	{ "get", "INSTRUMENT|line KEY...", 2, MAX_WORDS, do_get },
	{ "keys", "INSTRUMENT|line", 1, 1, do_keys },
	{ "list", "", 0, 0, do_list },
	{ "models", "", 0, 0, do_models },
	{ "restart", "INSTRUMENT", 1, 1, do_restart },
	{ "inject", "FAULT... [always|count=N] [skip=N] [command=N] [register=N], or none",
	  1, MAX_WORDS, sim_inject },
	{ "after", "SECONDS COMMAND", 2, MAX_WORDS, do_after },
	{ "on", "INSTRUMENT COUNTER COMMAND", 3, MAX_WORDS, do_on },
};

static const struct command *find_command(struct gassim *sim, char **words, size_t count)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(commands[i].name, words[0]) != 0)
			continue;
		if (count > commands[i].min_words && count - 1 <= commands[i].max_words)
			return &commands[i];

		sim_fail(sim, "usage: %s %s", commands[i].name, commands[i].usage);
		return NULL;
	}

	sim_fail(sim, "unknown command '%s'; the commands are", words[0]);
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		sim_say(sim, " %s", commands[i].name);

	return NULL;
}

static void update_all(struct gassim *sim)
{
	size_t i;

	for (i = 0; i < sim->station_count; i++)
		sim_update(sim, sim->stations[i]->inst);
}

static int run(struct gassim *sim, const char *text)
{
	char copy[MAX_COMMAND], *rest = copy, *words[MAX_WORDS];
	const struct command *command;
	const char *error;
	int count;

	sim->answer[0] = '\0';
	sim->answer_len = 0;
	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return sim_fail(sim, "a command must be under %d bytes", MAX_COMMAND);

	if (!strncmp(rest, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		rest += strlen(BYTE_ORDER_MARK);

	update_all(sim);
	while (rest) {
		count = sim_split(&rest, words, &error);
		if (count < 0)
			return sim_fail(sim, "%s", error);
		if (!count)
			continue;

		command = find_command(sim, words, count);
		if (!command || command->run(sim, words + 1, count - 1))
			return -1;
		update_all(sim);
	}

	return 0;
}

/* Nobody waits for the answer, so an error goes to the log. */
void sim_run_deferred(struct gassim *sim)
{
	struct deferred *list = sim->deferred, due;
	char text[MAX_DEFERRED_TEXT + 64];
	size_t i = 0;

	while (list[i].due > sim->now)
		i++;
	due = list[i];
	memmove(&list[i], &list[i + 1], (--sim->deferred_count - i) * sizeof(due));

	if (run(sim, due.text) && sim->report) {
		snprintf(text, sizeof(text), "%.6f error # %.*s", (double)sim->now / NS_PER_SECOND,
			 MAX_DEFERRED_TEXT, sim->answer);
		sim->report(sim->context, text);
	}
}

int gassim_control(struct gassim *sim, int64_t now, const char *command, const char **reply)
{
	sim_advance(sim, now);
	if (reply)
		*reply = sim->answer;

	return run(sim, command);
}
