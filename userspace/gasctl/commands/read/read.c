// SPDX-License-Identifier: BSD-2-Clause
/* Commands that only look at one instrument. */

#include <math.h>

#include "commands/command.h"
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

static int take(struct sample *sample)
{
	struct gaslink_dev *dev;
	int ret = target_open(&dev) ?: checked_while("Reading", sample_take(dev, sample));

	if (!ret && sample->state == GASLINK_STATE_OFFLINE)
		say("%s", gaslink_error());

	return ret;
}

/* Keeps the channels in @labels, in that order. */
static int choose_channels(struct sample *sample, char **labels)
{
	const struct sample all = *sample;
	char known[512] = "";

	for (size_t i = 0; i < all.count; i++)
		append(known, sizeof(known), " %s", all.channels[i].label);

	for (sample->count = 0; *labels; labels++) {
		const struct channel *channel = sample_find(&all, *labels);

		if (channel)
			sample_add(sample, channel->label, channel->unit, channel->value);
		else if (all.count)
			return bad_input("this %s has no channel \"%s\"; it has%s", all.model,
					 *labels, known);
	}

	return 0;
}

/* For people, a blank would leave it open whether there is none or it is not known. */
static void spell_out(struct json_object *object, const char *key, const char *word)
{
	if (!option(OPT_JSON) && !json_object_array_length(json_object_object_get(object, key)))
		put_text(object, key, word);
}

static int run_read(char **args)
{
	struct sample sample = {};
	bool missing;
	struct json_object *object;
	int ret;

	ret = take(&sample);
	if (!ret && *args)
		ret = choose_channels(&sample, args);
	if (ret)
		return ret;

	object = new_object();
	put_reading(object, &sample);
	spell_out(object, "conditions", "none");
	if (sample.alarms && !option(OPT_JSON))
		put(object, "ALARM", new_alarms(&sample));
	report(object);

	missing = !sample.count;
	for (size_t i = 0; i < sample.count; i++)
		missing |= isnan(sample.channels[i].value) != 0;
	if (sample.state == GASLINK_STATE_OFFLINE)
		return STATUS_UNREACHABLE;

	return *args && missing ? STATUS_NOT_MEASURING : 0;
}

static int run_status(char **args)
{
	struct sample sample = {};
	int ret = take(&sample);
	struct json_object *object;

	(void)args;
	if (ret)
		return ret;

	object = new_object();
	put_text(object, "model", sample.model);
	put_text(object, "state", gaslink_state_name(sample.state));
	put_alarms(object, &sample);
	put(object, "conditions", new_words(sample.conditions));
	spell_out(object, "alarms", sample_knows_alarms(&sample) ? "none" : "unknown");
	spell_out(object, "conditions", "none");
	report(object);

	if (sample.alarms)
		return STATUS_ALARM;
	if (sample.state == GASLINK_STATE_OFFLINE)
		return STATUS_UNREACHABLE;

	return sample_knows_alarms(&sample) ? 0 : STATUS_NOT_MEASURING;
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
		say("there is no event");
	report_table(new_records(chain), "log index time run_time detail");
	gaslink_record_free(chain);

	return 0;
}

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
	.details = "A value that was not measured is shown as -, or null. The exit status is 4\n"
		   "if that is so for a CHANNEL that you name.\n",
	.examples = "  gasctl read\n"
		    "  gasctl -d /dev/ttyUSB0 -m ir700 -a 1 --json read gas\n",
	.options = TAKES_READ,
	.max_args = ANY_NUMBER,
	.run = run_read,
}, {
	.name = "status",
	.summary = "Show the state, the alarms and the conditions",
	.details = "The exit status is 5 in an alarm, else 3 if offline, else 4 if not ok\n"
		   "or if an alarm level is unknown.\n",
	.examples = "  gasctl -d boiler-room status || echo needs attention\n",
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
