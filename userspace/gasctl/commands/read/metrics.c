// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>

#include "commands/command.h"
#include "files/file.h"
#include "sources/poller.h"

/* Gathers the series of one metric: the text format wants them together. */
struct family {
	const char *name;
	const char *help;
	void (*add)(struct json_object *series, const struct sample *sample,
		    struct json_object *labels);
};

/* A copy of @labels, with one more unless @name is NULL. Returns the copy. */
static struct json_object *add_series(struct json_object *series, struct json_object *labels,
				      const char *name, const char *text, double value)
{
	struct json_object *one = new_object(), *copy = NULL;

	json_object_deep_copy(labels, &copy, NULL);
	if (name)
		put_text(must(copy), name, text);
	put(one, "labels", copy);
	put_number(one, "value", value);
	push(series, one);

	return copy;
}

static void add_info(struct json_object *series, const struct sample *sample,
		     struct json_object *labels)
{
	put_text(add_series(series, labels, "serial_number", sample->serial_number, 1), "gas_name",
		 sample->gas_name);
}

static void add_state(struct json_object *series, const struct sample *sample,
		      struct json_object *labels)
{
	for (unsigned int state = 0; state <= GASLINK_STATE_OFFLINE; state++)
		add_series(series, labels, "state", gaslink_state_name(state),
			   sample->state == state);
}

static void add_health(struct json_object *series, const struct sample *sample,
		       struct json_object *labels)
{
	for (unsigned int health = GASLINK_HEALTH_GOOD;
	     sample->health && health <= GASLINK_HEALTH_FAILURE; health++)
		add_series(series, labels, "health", gaslink_health_name(health),
			   sample->health == health);
}

static void add_alarms(struct json_object *series, const struct sample *sample,
		       struct json_object *labels)
{
	static const char *const levels[SAMPLE_ALARMS] = { "1", "2" };

	for (int i = 0; i < SAMPLE_ALARMS; i++)
		if (sample->alarms >> i & 1 || sample_knows_alarms(sample))
			add_series(series, labels, "level", levels[i], sample->alarms >> i & 1);
}

static void add_conditions(struct json_object *series, const struct sample *sample,
			   struct json_object *labels)
{
	struct json_object *names = new_words(sample->conditions);

	for (size_t i = 0; i < json_object_array_length(names); i++)
		add_series(series, labels, "condition",
			   json_object_get_string(json_object_array_get_idx(names, i)), 1);
	json_object_put(names);
}

static void add_values(struct json_object *series, const struct sample *sample,
		       struct json_object *labels)
{
	for (const struct channel *c = sample->channels; c < sample->channels + sample->count; c++)
		if (!isnan(c->value))
			put_text(add_series(series, labels, "channel", c->label, c->value), "unit",
				 c->unit);
}

static void add_time(struct json_object *series, const struct sample *sample,
		     struct json_object *labels)
{
	add_series(series, labels, NULL, NULL, floor(sample->time / 1000.0));
}

static const struct family families[] = {
	{ "gaslink_source_up", "Whether the source could be read." },
	{ "gaslink_instrument_info", "The instrument's serial number and gas.", add_info },
	{ "gaslink_state", "1 for the state that the instrument is in.", add_state },
	{ "gaslink_health", "1 for the instrument's NAMUR NE 107 summary.", add_health },
	{ "gaslink_alarm", "1 for an active alarm; absent if it is not known.", add_alarms },
	{ "gaslink_condition", "1 for each active condition.", add_conditions },
	{ "gaslink_reading", "A channel's value; absent if it was not measured.", add_values },
	{ "gaslink_read_timestamp_seconds", "When the instrument was read.", add_time },
};

static void gather(struct json_object *series, const struct family *family, const struct poll *poll)
{
	struct json_object *labels = new_object();

	put_text(labels, "source", poll->source);
	if (!family->add)
		add_series(series, labels, NULL, NULL, !*poll->trouble);

	for (size_t i = 0; family->add && i < poll->count && *poll->samples[i].name; i++) {
		put_text(labels, "instrument", poll->samples[i].name);
		put_text(labels, "model", poll->samples[i].model);
		family->add(series, &poll->samples[i], labels);
	}
	json_object_put(labels);
}

static void print_family(FILE *out, const struct family *family, struct json_object *series)
{
	fprintf(out, "# HELP %s %s\n# TYPE %s gauge\n", family->name, family->help, family->name);

	for (size_t i = 0; i < json_object_array_length(series); i++) {
		struct json_object *one = json_object_array_get_idx(series, i);
		struct json_object *labels = json_object_object_get(one, "labels");
		char before = '{';

		fputs(family->name, out);
		/* Sanitized text needs the same escapes as in JSON: those of \ and ". */
		json_object_object_foreach(labels, name, text) {
			fprintf(out, "%c%s=%s", before, name,
				json_object_to_json_string_ext(text,
							       JSON_C_TO_STRING_NOSLASHESCAPE));
			before = ',';
		}
		fprintf(out, "} %s\n",
			json_object_get_string(json_object_object_get(one, "value")));
	}
}

static int run_metrics(char **args)
{
	/* Exiting for a source that cannot be opened would leave old values in the file. */
	static struct poller poller = { .rounds = 1, .tolerant = true };
	struct draft draft;
	struct json_object *all;
	int ret;

	ret = poller_open(&poller, args);
	if (ret)
		return ret;

	ret = poller_run(&poller);
	for (size_t i = 0; i < poller.count; i++)
		if (!poller.polls[i].at)
			return fail(STATUS_CANCELLED, "cancelled; nothing was written");

	all = new_object();
	draft_open(&draft);
	for (const struct family *f = families; f < families + ARRAY_SIZE(families); f++) {
		struct json_object *series = new_array();

		for (size_t i = 0; i < poller.count; i++)
			gather(series, f, &poller.polls[i]);
		if (!option(OPT_JSON))
			print_family(draft.file, f, series);
		put(all, f->name, series);
	}
	if (option(OPT_JSON))
		print_json(draft.file, all);
	json_object_put(all);

	return draft_commit(&draft, option(OPT_OUTPUT)) ?: ret;
}

const struct command metrics_commands[] = { {
	.name = "metrics",
	.arguments = "[SOURCE]...",
	.summary = "Write readings and states once, for Prometheus",
	.details = SOURCE_HELP
		   "A value that was not measured is left out.\n"
		   "--output replaces the file in one step, as the textfile collector needs.\n",
	.examples = "  gasctl metrics --output /var/lib/prometheus/node-exporter/gaslink.prom\n",
	.options = TAKES_LINE | TAKES(CHANNELS) | TAKES(FUEL_HC) | TAKES(FUEL_OC) | TAKES(OUTPUT),
	.max_args = ANY_NUMBER,
	.run = run_metrics,
}, {} };
