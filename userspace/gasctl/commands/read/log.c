// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>

#include "base/stop.h"
#include "commands/command.h"
#include "files/file.h"
#include "sources/poller.h"

static FILE *out;
static bool needs_header;
static int write_error;

static struct json_object *new_entry(const struct poll *poll, const struct sample *sample)
{
	char time[TIME_TEXT_SIZE];
	struct json_object *entry = new_object();

	format_time(time, sample->time);
	put_text(entry, "time", time);
	put_text(entry, "source", poll->source);
	put_text(entry, "instrument", *sample->name ? sample->name : NULL);

	return entry;
}

static void write_json(const struct poll *poll, const struct sample *sample)
{
	struct json_object *entry = new_entry(poll, sample);

	put_text(entry, "serial_number", *sample->serial_number ? sample->serial_number : NULL);
	put_text(entry, "gas_name", *sample->gas_name ? sample->gas_name : NULL);
	put_alarms(entry, sample);
	put_reading(entry, sample);
	print_json(out, entry);
	json_object_put(entry);
}

/* A row a channel keeps the columns the same, whatever instruments come and go. */
static void write_row(const struct poll *poll, const struct sample *sample,
		      const struct channel *channel)
{
	struct json_object *row = new_entry(poll, sample);

	put_text(row, "model", sample->model);
	put_text(row, "state", gaslink_state_name(sample->state));
	put(row, "alarms", new_alarms(sample));
	put_text(row, "channel", channel ? channel->label : NULL);
	put(row, "value", channel ? new_number(channel->value) : NULL);
	put_text(row, "unit", channel ? channel->unit : NULL);
	put_text(row, "conditions", sample->conditions);

	if (needs_header)
		print_csv(out, row, true);
	needs_header = false;
	print_csv(out, row, false);
	json_object_put(row);
}

static void write_poll(const struct poll *poll)
{
	for (const struct sample *s = poll->samples; s < poll->samples + poll->count; s++) {
		if (option(OPT_JSON))
			write_json(poll, s);
		else
			for (size_t i = 0; i == 0 || i < s->count; i++)
				write_row(poll, s, s->count ? &s->channels[i] : NULL);
	}

	if (fflush(out) || ferror(out)) {
		write_error = errno;
		stop_request();
	}
}

static int run_log(char **args)
{
	static struct poller poller = { .on_poll = write_poll };
	const char *path = option(OPT_OUTPUT);
	int ret;

	out = stdout;
	needs_header = true;
	ret = option_integer(OPT_COUNT, 1, INT_MAX, &poller.rounds) ?: poller_open(&poller, args);
	if (ret)
		return ret;

	ret = path && !equal(path, "-") ? open_to_append(path, &out, &needs_header) : 0;
	if (ret) {
		poller_stop(&poller);
		return ret;
	}

	ret = poller_run(&poller);

	clearerr(out);
	if (write_error && write_error != EPIPE)
		return fail(STATUS_FAILED, "cannot write the log: %s", strerror(write_error));

	return ret;
}

const struct command log_commands[] = { {
	.name = "log",
	.arguments = "[SOURCE]...",
	.summary = "Write readings as CSV, or as JSON Lines",
	.details = SOURCE_HELP
		   "A value that was not measured is empty or null. --output appends.\n",
	.examples = "  gasctl log --output gas.csv\n"
		    "  gasctl --json log --interval 10 --channels gas,gas_lel ip:plant-a ip:plant-b\n"
		    "  gasctl log /dev/ttyUSB0 ir700@1=boiler-room ir700@2=cellar\n",
	.options = TAKES_LINE | TAKES_POLLING | TAKES(COUNT) | TAKES(OUTPUT),
	.max_args = ANY_NUMBER,
	.run = run_log,
}, {} };
