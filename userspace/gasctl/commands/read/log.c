// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "files/file.h"
#include "sources/poller.h"

#define LOCK_TRIES	20
/* A byte-order mark and blanks, which an editor may have put before the first line */
#define BEFORE_TEXT	"\xef\xbb\xbf \t\r\n"

/* Guarded by the poller's lock. @path is NULL for standard output. */
static const char *path;
static FILE *out;
static bool needs_header;
static int write_status;

static int check_format(int fd)
{
	char text[256] = "", first;

	if (pread(fd, text, sizeof(text) - 1, 0) <= 0)
		return 0;

	first = text[strspn(text, BEFORE_TEXT)];
	if (!first || (first == '{') == !!option(OPT_JSON))
		return 0;

	return bad_input("%s holds %s; %s --json, or name another file", path,
			 first == '{' ? "JSON" : "CSV or other text",
			 first == '{' ? "add" : "leave out");
}

/* Sets @out, or fails and leaves both it and the file as they were. */
static int open_output(void)
{
	struct stat about;
	FILE *file;
	int ret = 0;

	if (!stat(path, &about) && S_ISREG(about.st_mode)) {
		int fd = open(path, O_RDONLY | O_CLOEXEC);

		ret = check_format(fd);
		if (fd >= 0)
			close(fd);
	}
	ret = ret ?: open_to_append(path, &file, &needs_header);
	if (ret)
		return ret;

	if (out != stdout)
		fclose(out);
	out = file;

	return 0;
}

/* CSV has no column for changes that were lost, so they are listed with the conditions. */
static struct json_object *new_conditions(const struct sample *sample)
{
	struct json_object *names = new_words(sample->conditions);
	static const char *const missed[SAMPLE_ALARMS] = { "missed_alarm1", "missed_alarm2" };

	if (sample->missed)
		push(names, new_text("missed_changes"));
	for (int i = 0; i < SAMPLE_ALARMS; i++)
		if (sample->missed_alarms >> i & 1)
			push(names, new_text(missed[i]));

	return names;
}

/* One row per channel keeps the columns the same when instruments are added or removed. */
static void write_row(const char *source, const struct sample *sample,
		      const struct channel *channel)
{
	struct json_object *row = new_log_entry(source, sample);

	put_text(row, "model", sample->model);
	put_text(row, "state", gaslink_state_name(sample->state));
	put(row, "alarms", new_alarms(sample));
	put_text(row, "channel", channel ? channel->label : NULL);
	put(row, "value", channel ? new_number(channel->value) : NULL);
	put_text(row, "unit", channel ? channel->unit : NULL);
	put(row, "conditions", new_conditions(sample));

	if (needs_header)
		print_csv(out, row, true);
	needs_header = false;
	print_csv(out, row, false);
	json_object_put(row);
}

static void write_sample(const char *source, const struct sample *sample)
{
	if (option(OPT_JSON)) {
		struct json_object *line = new_log_line(source, sample);

		print_json(out, line);
		json_object_put(line);
		return;
	}

	for (size_t i = 0; i == 0 || i < sample->count; i++)
		write_row(source, sample, sample->count ? &sample->channels[i] : NULL);
}

/* Since the last time, the file may have been emptied, or begun by a log of the other format. */
static void write_samples(const char *source, const struct sample *samples, size_t count)
{
	struct stat about;

	/* The wait is bounded: a program that keeps the lock must not stop the log. */
	for (int i = 0; path && i < LOCK_TRIES && flock(fileno(out), LOCK_EX | LOCK_NB); i++)
		wait_for(-1, 1);
	if (path && !fstat(fileno(out), &about) && S_ISREG(about.st_mode)) {
		needs_header = !about.st_size;
		write_status = write_status ?: check_format(fileno(out));
	}
	for (size_t i = 0; !write_status && i < count; i++)
		write_sample(source, &samples[i]);

	if (!write_status && (fflush(out) || ferror(out))) {
		if (errno != EPIPE)
			write_status = fail(STATUS_FAILED, "cannot write the log: %m");
		stop_request();
	}
	if (write_status)
		stop_request();
	if (path)
		flock(fileno(out), LOCK_UN);
}

static void write_poll(const struct poll *poll)
{
	write_samples(poll->source, poll->samples, poll->count);
}

static void write_change(const char *source, const struct sample *sample)
{
	write_samples(source, sample, 1);
}

static void reopen_output(void)
{
	poller_lock();
	if (open_output())
		say("logging continues in the file that was already open");
	poller_unlock();
}

static int run_log(char **args)
{
	static struct poller poller = { .on_poll = write_poll };
	int hangup = -1, ret;

	out = stdout;
	needs_header = true;
	path = equal(option(OPT_OUTPUT), "-") ? NULL : option(OPT_OUTPUT);
	if (path)
		hangup = reload_catch();

	ret = option_integer(OPT_COUNT, 1, INT_MAX, &poller.rounds);
	if (poller.rounds != 1)
		poller.on_change = write_change;
	ret = ret ?: poller_open(&poller, args);
	if (ret)
		return ret;

	ret = path ? open_output() : 0;
	if (ret) {
		poller_stop(&poller);
		return ret;
	}

	progress_begin("Reading");
	poller_start(&poller);
	while (!stop_requested())
		if (wait_for(hangup, FOR_EVER) && reload_requested())
			reopen_output();
	ret = poller_stop(&poller);
	clearerr(out);

	return write_status ?: ret;
}

const struct command log_commands[] = { {
	.name = "log",
	.arguments = "[SOURCE]...",
	.summary = "Write readings as CSV, or as JSON Lines",
	.details = SOURCE_HELP
		   "A value that was not measured is empty or null. A change of state, health,\n"
		   "alarms or conditions between two samples is written too.\n"
		   "--output appends, and SIGHUP then reopens the file.\n",
	.examples = "  gasctl log --output gas.csv\n"
		    "  gasctl --json log --interval 10 --channels gas,gas_lel ip:plant-a ip:plant-b\n"
		    "  gasctl log /dev/ttyUSB0 ir700@1=boiler-room ir700@2=cellar\n",
	.options = TAKES_LINE | TAKES_POLLING | TAKES(COUNT) | TAKES(OUTPUT),
	.max_args = ANY_NUMBER,
	.run = run_log,
}, {} };
