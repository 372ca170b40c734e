// SPDX-License-Identifier: BSD-2-Clause
/* info, read, status and events: they read once, and change nothing. */

#include <math.h>

#include "commands/command.h"
#include "output/conditions.h"
#include "sources/bus.h"
#include "sources/driver.h"
#include "sources/sample.h"
#include "sources/target.h"

static int run_info(char **args)
{
	struct gaslink_record *identity;
	int ret;

	(void)args;
	ret = target_identify(&identity);
	if (ret)
		return ret;

	report(new_record(identity));
	gaslink_record_free(identity);

	return 0;
}

static int take_one(struct source *source, char **labels)
{
	struct gaslink_dev *dev;

	return target_open(&dev) ?:
	       checked_while("Reading", sample_take(dev, labels, source->samples));
}

static int take_several(struct source *source)
{
	const char *other = option_beyond(TAKES_COMMON | TAKES(WAIT));

	if (other)
		return bad_input("--%s needs one instrument; name it with --device", other);

	driver_open(source);
	progress_begin("Reading");
	source_poll(source);
	progress_end(0);

	/* All the instruments may have been deleted meanwhile. */
	return *source->samples->name ? 0 : fail(STATUS_UNREACHABLE, "%s", source->trouble);
}

/* The samples have names only if there are several. Close @source whatever this returns. */
static int take(struct source *source, char **labels)
{
	int address, ret;

	source_init(source, option(OPT_TARGET) ?: LOCAL_URI);
	ret = option_address(&address);
	if (ret)
		return ret;

	ret = bus_has_several(option(OPT_TARGET)) ? take_several(source) : take_one(source, labels);
	for (struct sample *s = source->samples; !ret && s < source->samples + source->count; s++)
		if (*s->trouble)
			say("%s%s%s", s->name, *s->name ? " is offline: " : "", s->trouble);

	return ret;
}

/* An alarm ranks highest. Next is an unreachable instrument, which could hide an alarm. */
static int worse(int a, int b)
{
	static const int order[] = { STATUS_ALARM, STATUS_UNREACHABLE, STATUS_NOT_MEASURING };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		if (a == order[i] || b == order[i])
			return order[i];

	return a ?: b;
}

/* The channels are unknown until the first answer, and the gas's unit until it is measured. */
static bool may_have(const struct sample *sample, const char *label)
{
	char lel[SAMPLE_NAME_SIZE + sizeof("_lel")];

	if (!sample->count || sample_find(sample, label))
		return true;

	snprintf(lel, sizeof(lel), "%s_lel", sample->channels->label);

	return isnan(sample->channels->value) && same_name(label, lel);
}

/* Refuses a label that no instrument has. */
static int check_labels(const struct source *source, char **labels)
{
	const struct sample *first = source->samples;
	char known[512] = "";

	for (; *labels; labels++) {
		bool found = false;

		for (const struct sample *s = first; s < first + source->count; s++)
			found |= may_have(s, *labels);
		if (!found)
			break;
	}
	if (!*labels)
		return 0;
	if (*first->name)
		return bad_input("no instrument has a channel \"%s\"; see gasctl read", *labels);

	for (size_t i = 0; i < first->count; i++)
		append(known, sizeof(known), " %s", first->channels[i].label);

	return bad_input("this %s has no channel \"%s\"; it has%s", first->model, *labels, known);
}

/* Keeps the channels in @labels, in that order. False if there is none, or one has no value. */
static bool choose_channels(struct sample *sample, char **labels)
{
	const struct sample all = *sample;
	bool measured = true;

	for (sample->count = 0; *labels; labels++) {
		const struct channel *channel = sample_find(&all, *labels);

		if (channel) {
			sample_add(sample, channel->label, channel->unit, channel->value);
			measured &= !isnan(channel->value);
		}
	}
	if (all.count && !sample->count && *all.name)
		say("%s has none of these channels; its main one is %s", all.name,
		    all.channels->label);

	return measured && sample->count;
}

static struct json_object *new_named(const struct sample *sample)
{
	struct json_object *object = new_object();

	if (*sample->name)
		put_text(object, "instrument", sample->name);

	return object;
}

/* For people, a blank would leave it open whether there is none or it is not known. */
static void spell_out(struct json_object *object, const char *key, const char *word)
{
	if (!option(OPT_JSON) && !json_object_array_length(json_object_object_get(object, key)))
		put_text(object, key, word);
}

static int report_reading(struct sample *sample, char **labels)
{
	bool measured = !*labels || choose_channels(sample, labels);
	struct json_object *object = new_named(sample);

	put_reading(object, sample);
	spell_out(object, "conditions", "none");
	if (sample->alarms && !option(OPT_JSON))
		put(object, "ALARM", new_alarms(sample));
	report(object);

	if (sample->state == GASLINK_STATE_OFFLINE)
		return STATUS_UNREACHABLE;

	return measured ? 0 : STATUS_NOT_MEASURING;
}

static int run_read(char **args)
{
	struct source source;
	int ret = take(&source, *args ? args : NULL) ?: check_labels(&source, args), worst = 0;

	for (size_t i = 0; !ret && i < source.count; i++) {
		if (i && !option(OPT_JSON))
			putchar('\n');
		worst = worse(worst, report_reading(&source.samples[i], args));
	}
	source_close(&source);

	return ret ?: worst;
}

static struct json_object *new_status(const struct sample *sample)
{
	struct json_object *conditions = new_conditions(sample->model, sample->conditions);
	struct json_object *object = new_named(sample);

	put_text(object, "model", sample->model);
	put_text(object, "state", gaslink_state_name(sample->state));
	put_text(object, "health", sample_health_name(sample));
	put_alarms(object, sample);
	/* In JSON the names keep the order of error_status. */
	put(object, "conditions",
	    option(OPT_JSON) ? new_words(sample->conditions) : new_condition_names(conditions));
	if (option(OPT_JSON))
		put(object, "explanations", conditions);
	else
		json_object_put(conditions);
	spell_out(object, "alarms", sample_knows_alarms(sample) ? "none" : "unknown");
	spell_out(object, "conditions", "none");

	return object;
}

static void explain(const struct sample *sample)
{
	struct json_object *conditions = new_conditions(sample->model, sample->conditions);

	print_conditions(sample->name, conditions);
	json_object_put(conditions);
}

static int status_of_sample(const struct sample *sample)
{
	if (sample->alarms)
		return STATUS_ALARM;
	if (sample->state == GASLINK_STATE_OFFLINE)
		return STATUS_UNREACHABLE;

	return sample_is_ok(sample) ? 0 : STATUS_NOT_MEASURING;
}

/* @args is empty, so a plain tty is asked for no more than the state needs. */
static int run_status(char **args)
{
	struct json_object *rows = NULL;
	struct source source;
	int ret = take(&source, args), worst = 0;

	if (!ret && *source.samples->name && !option(OPT_JSON))
		rows = new_array();
	for (struct sample *s = source.samples; !ret && s < source.samples + source.count; s++) {
		if (rows)
			push(rows, new_status(s));
		else
			report(new_status(s));
		worst = worse(worst, status_of_sample(s));
	}
	if (rows)
		report_table(rows, "instrument model state health alarms conditions");
	for (size_t i = 0; !ret && !option(OPT_JSON) && i < source.count; i++)
		explain(&source.samples[i]);
	source_close(&source);

	return ret ?: worst;
}

static int run_events(char **args)
{
	struct gaslink_record *chain;
	struct gaslink_dev *dev;
	int ret;

	ret = target_open(&dev) ?:
	      checked_while("Reading the events", gaslink_read_events(dev, args[0], &chain));
	if (ret)
		return ret;

	if (!chain && !option(OPT_JSON))
		say("no event is logged");
	report_table(new_records(chain), "log index time run_time detail");
	gaslink_record_free(chain);

	return 0;
}

#define SEVERAL	"With no TARGET, shows all the driver's instruments; with a port, all on that\n" \
		"port. The exit status is then the most serious of theirs.\n"

const struct command read_commands[] = { {
	.name = "info",
	.summary = "Show an instrument's model, serial number, firmware and gas",
	.examples = "  gasctl -d /dev/ttyUSB0 info\n",
	.options = TAKES_READ,
	.run = run_info,
}, {
	.name = "read",
	.arguments = "[CHANNEL]...",
	.summary = "Take one reading",
	.details = "A value that was not measured is shown as -, or null. The exit status is 3\n"
		   "if the instrument is offline, and 4 if a CHANNEL that you name has no value.\n"
		   "An alarm does not change the exit status; see gasctl status.\n" SEVERAL,
	.examples = "  gasctl read\n"
		    "  gasctl -d /dev/ttyUSB0 -m ir700 -a 1 --json read gas\n",
	.options = TAKES_READ,
	.max_args = ANY_NUMBER,
	.run = run_read,
}, {
	.name = "status",
	.summary = "Show the state, health and alarms, and explain each condition",
	.details = "The exit status is 5 in an alarm, else 3 if offline, else 4 if not ok\n"
		   "or if an alarm level is unknown.\n" SEVERAL,
	.examples = "  gasctl status\n"
		    "  gasctl -d boiler-room status || echo needs attention\n",
	.options = TAKES_READ,
	.run = run_status,
}, {
	.name = "events",
	.arguments = "[LOG]",
	.summary = "Read the instrument's event logs",
	.details = "LOG is warning, alarm, fault, maintenance or calibration; by default, all.\n",
	.examples = "  gasctl -d gaslink0-1 events alarm\n",
	.options = TAKES_READ,
	.max_args = 1,
	.run = run_events,
}, {} };
