// SPDX-License-Identifier: BSD-2-Clause
/* The control commands. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../replay/replay.h"
#include "line.h"

#define MAX_DELAY_SECONDS	1e6
#define FILE_KEY		"file="
#define BYTE_ORDER_MARK		"\xef\xbb\xbf"

static const struct model *find_model(struct gassim *sim, const char *name)
{
	const struct model *const *model;

	for (model = sim_models; *model; model++)
		if (!strcasecmp((*model)->name, name))
			return *model;
	if (!strcasecmp(sim_replay.name, name))
		return &sim_replay;

	if (strchr(name, '=')) {
		sim_fail(sim, "'%s' is a key, not a model; in an argument, write MODEL,%s", name,
			 name);
		return NULL;
	}

	sim_fail(sim, "unknown model '%s'; the models are", name);
	for (model = sim_models; *model; model++)
		sim_say(sim, " %s", (*model)->name);
	sim_say(sim, " %s", sim_replay.name);

	return NULL;
}

/* Takes file=PATH out of the words, since the recording decides what the instrument is. */
static struct instrument *build_replay(struct gassim *sim, char **words, size_t *count)
{
	char error[MAX_COMMAND];
	struct instrument *inst;
	size_t i = 1;

	while (i < *count && strncmp(words[i], FILE_KEY, strlen(FILE_KEY)) != 0)
		i++;
	if (i == *count) {
		sim_fail(sim, "%s needs %sPATH, a recording of gasctl diagnose --save",
			 sim_replay.name, FILE_KEY);
		return NULL;
	}

	inst = sim_replay_build(words[i] + strlen(FILE_KEY), sim->now, error, sizeof(error));
	if (!inst)
		sim_fail(sim, "%s", error);
	memmove(&words[i], &words[i + 1], (--*count - i) * sizeof(*words));

	return inst;
}

static struct instrument *build_model(struct gassim *sim, const struct model *model)
{
	struct instrument *inst = sim_build(model, sim->now);

	if (!inst)
		sim_fail(sim, "out of memory");

	return inst;
}

static int check_protocol(struct gassim *sim, const struct model *model)
{
	if (sim->station_count && model->protocol != sim->protocol)
		return sim_fail(sim, "%s uses the %s protocol, but this line uses %s; %s",
				model->name, model->protocol->name, sim->protocol->name,
				"start another gassim for it");

	return 0;
}

static int do_add(struct gassim *sim, char **words, size_t count)
{
	char *address = words[0], *name = strsep(&address, "@");
	const struct model *model = find_model(sim, name);
	struct station *station;

	if (!model)
		return -1;
	if (sim->station_count == MAX_STATIONS)
		return sim_fail(sim, "a line takes at most %d instruments", MAX_STATIONS);

	station = calloc(1, sizeof(*station));
	if (!station)
		return sim_fail(sim, "out of memory");

	station->inst = model == &sim_replay ? build_replay(sim, words, &count) :
					       build_model(sim, model);
	if (!station->inst || check_protocol(sim, station->inst->model) ||
	    sim_set_up(sim, station, address, words + 1, count - 1)) {
		free(station->inst);
		free(station);
		return -1;
	}

	sim->protocol = station->inst->model->protocol;
	sim->stations[sim->station_count++] = station;

	return 0;
}

static int do_remove(struct gassim *sim, char **words, size_t count)
{
	struct station *station = sim_find_station(sim, words[0]);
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

static int do_list(struct gassim *sim, char **words, size_t count)
{
	size_t i;

	(void)words;
	(void)count;
	for (i = 0; i < sim->station_count; i++) {
		sim_new_line(sim);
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
		sim_new_line(sim);
		sim_say(sim, "%-14s%s", (*model)->name, (*model)->title);
	}
	sim_say(sim, "\n%-14s%s", sim_replay.name, sim_replay.title);

	return 0;
}

/* On an empty line, a model's name gives that model's defaults. gassim --keys uses this. */
static int do_keys(struct gassim *sim, char **words, size_t count)
{
	const struct model *model;
	struct instrument *inst;

	if (sim->station_count || !strcmp(words[0], "line"))
		return sim_keys(sim, words, count);

	model = find_model(sim, words[0]);
	inst = model ? build_model(sim, model) : NULL;
	if (!inst)
		return -1;

	sim_update(sim, inst);
	sim_say_keys(sim, inst);
	free(inst);

	return 0;
}

static int do_restart(struct gassim *sim, char **words, size_t count)
{
	struct station *station = sim_find_station(sim, words[0]);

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
		return sim_fail(sim, "at most %d commands of after and on can be pending",
				MAX_DEFERRED);
	if (!sim_join(words, count, deferred->text, sizeof(deferred->text)))
		return sim_fail(sim, "the command of after or on must be under %d bytes",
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
		return sim_fail(sim, "after takes 0 to %.0f seconds, without a unit, not '%s'",
				key.max, words[0]);
	deferred.due = sim->now + MS(seconds * 1000);

	return defer(sim, &deferred, words + 1, count - 1);
}

static int do_on(struct gassim *sim, char **words, size_t count)
{
	struct deferred deferred = { .due = GASSIM_NEVER };

	deferred.station = sim_find_station(sim, words[0]);
	if (!deferred.station)
		return -1;

	deferred.tally = strcmp(words[1], "requests") ? sim_tally_name(words[1]) : TALLY_ANY;
	if (!deferred.tally)
		return sim_fail(sim, "COUNTER must be requests, requests.N or reads.N, not '%s'",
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
	{ "set", "INSTRUMENT|line KEY=VALUE...", 2, MAX_WORDS, sim_set },
	{ "get", "INSTRUMENT|line KEY...", 2, MAX_WORDS, sim_get },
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

/* Runs the first command of *@rest, and leaves *@rest at the next command or NULL. */
static int run_first(struct gassim *sim, char **rest)
{
	const struct command *command;
	char *words[MAX_WORDS];
	const char *error;
	int count = sim_split(rest, words, &error);

	if (count <= 0)
		return count ? sim_fail(sim, "%s", error) : 0;

	command = find_command(sim, words, count);
	if (!command || command->run(sim, words + 1, count - 1))
		return -1;
	update_all(sim);

	return 0;
}

/* If @script has several lines, puts the number of the line at @offset before the error. */
static int add_line_number(struct gassim *sim, const char *script, size_t offset)
{
	const char *after_first = script + strcspn(script, "\r\n");
	char cause[MAX_COMMAND];
	unsigned int line = 1;

	if (!after_first[strspn(after_first, "\r\n")])
		return -1;

	for (size_t i = 0; i < offset; i++)
		line += script[i] == '\n' || (script[i] == '\r' && script[i + 1] != '\n');
	snprintf(cause, sizeof(cause), "%.*s", (int)sizeof(cause) - 1, sim->answer);

	return sim_fail(sim, "line %u: %s", line, cause);
}

static int run(struct gassim *sim, const char *text)
{
	char copy[MAX_COMMAND], *rest = copy;

	sim->answer[0] = '\0';
	sim->answer_len = 0;
	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return sim_fail(sim, "a script must be under %d bytes", MAX_COMMAND);

	if (!strncmp(rest, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		rest += strlen(BYTE_ORDER_MARK);

	update_all(sim);
	while (rest) {
		size_t offset = rest - copy;

		if (run_first(sim, &rest))
			return add_line_number(sim, text, offset);
	}

	return 0;
}

/* No client waits for the answer, so an error goes to the log and to report_error(). */
void sim_run_deferred(struct gassim *sim)
{
	struct deferred *list = sim->deferred, due;
	char text[MAX_DEFERRED_TEXT + 64];
	size_t i = 0;

	while (list[i].due > sim->now)
		i++;
	due = list[i];
	memmove(&list[i], &list[i + 1], (--sim->deferred_count - i) * sizeof(due));

	if (!run(sim, due.text))
		return;

	if (sim->report_error) {
		snprintf(text, sizeof(text), "the command of %s failed: %.*s",
			 due.station ? "on" : "after", MAX_DEFERRED_TEXT, sim->answer);
		sim->report_error(text);
	}
	if (sim->report) {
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
