// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "exec.h"
#include "queue.h"
#include "sources/poller.h"

/* The time that queued changes still get after a signal */
#define GRACE_MS	2000

static atomic_int write_error;
static volatile sig_atomic_t signalled;
/* Guarded by the poller's lock. */
static long lines_left = -1;
static bool warned_of_polling;

static void print_list(FILE *out, const char *key, struct json_object *list, const char *empty)
{
	size_t count = json_object_array_length(list);

	fprintf(out, " %s=%s", key, count ? "" : empty);
	for (size_t i = 0; i < count; i++)
		fprintf(out, "%s%s", i ? "," : "",
			json_object_get_string(json_object_array_get_idx(list, i)));
}

static void print_as_text(FILE *out, struct json_object *line, const struct sample *sample)
{
	const struct channel *channel = sample->channels;

	fprintf(out, "%s %s %s state=%s health=%s",
		json_object_get_string(json_object_object_get(line, "time")),
		json_object_get_string(json_object_object_get(line, "source")),
		*sample->name ? sample->name : "-", gaslink_state_name(sample->state),
		sample_health_name(sample) ?: "unknown");
	print_list(out, "alarms", json_object_object_get(line, "alarms"),
		   sample->knows_alarms ? "none" : "unknown");
	print_list(out, "conditions", json_object_object_get(line, "conditions"), "none");
	if (sample->missed) {
		fprintf(out, " missed=%u", sample->missed);
		print_list(out, "missed_alarms", json_object_object_get(line, "missed_alarms"),
			   "none");
	}

	if (sample->count && isnan(channel->value))
		fprintf(out, " %s=-", channel->label);
	else if (sample->count)
		fprintf(out, " %s=" NUMBER_FORMAT "%s%s", channel->label,
			round_for_display(channel->value), *channel->unit ? " " : "",
			channel->unit);
	fputc('\n', out);
}

/* Uses write(2), because stdout's lock would keep gasctl from exiting while the reader is stuck. */
static bool print_change(const char *source, const struct sample *sample)
{
	struct json_object *line = new_log_line(source, sample);
	size_t len, done = 0;
	char *text;
	FILE *out = must(open_memstream(&text, &len));

	if (option(OPT_JSON))
		print_json(out, line);
	else
		print_as_text(out, line, sample);
	json_object_put(line);
	if (fclose(out))
		must(NULL);

	while (done < len && !write_error) {
		ssize_t ret = write(STDOUT_FILENO, text + done, len - done);

		if (ret >= 0)
			done += ret;
		else if (errno != EINTR)
			write_error = errno;
	}
	free(text);
	if (write_error)
		stop_request();

	return !write_error;
}

static bool run_program(const char *source, const struct sample *sample)
{
	exec_run(option(OPT_EXEC), source, sample);

	return true;
}

static struct queue printer = { "the reader of standard output", print_change };
static struct queue runner = { .consume = run_program };

static void take_change(const char *source, const struct sample *sample)
{
	if (!lines_left)
		return;

	queue_add(&printer, source, sample);
	if (runner.name)
		queue_add(&runner, source, sample);
	if (lines_left > 0 && !--lines_left)
		stop_request();

	if (sample->missed)
		say("%u changes of %s were lost before they could be read%s", sample->missed,
		    sample->name, sample->missed_alarms ? ", an alarm among them" : "");
	if (!sample->watched && sample->state != GASLINK_STATE_OFFLINE && !warned_of_polling) {
		say("%s cannot be watched through its port, so %s", sample->name,
		    "gasctl polls it, and misses any change that ends between two polls");
		warned_of_polling = true;
	}
}

static void note_signal(void)
{
	signalled = true;
}

/* Unless a signal asks to stop, even a slow consumer gets every change. */
static void finish(struct queue *queue)
{
	while (!signalled && !queue_drain(queue, GRACE_MS / 10))
		continue;
	queue_drain(queue, GRACE_MS);
	queue_close(queue);
}

static int run_follow(char **args)
{
	static struct poller poller = { .on_change = take_change };
	int ret;

	runner.name = option(OPT_EXEC);
	ret = option_integer(OPT_COUNT, 1, INT_MAX, &lines_left) ?:
	      (runner.name ? exec_check(runner.name) : 0) ?: poller_open(&poller, args);
	if (ret)
		return ret;

	/* If SIGCHLD is inherited as ignored, waitpid() gives no exit status. */
	signal(SIGCHLD, SIG_DFL);
	queue_start(&printer);
	if (runner.name)
		queue_start(&runner);

	progress_begin("Reading");
	poller_start(&poller);
	stop_catch(note_signal);
	while (!stop_requested())
		wait_for(-1, FOR_EVER);
	ret = poller_stop(&poller);

	finish(&printer);
	if (runner.name)
		finish(&runner);
	if (write_error && write_error != EPIPE)
		return fail(STATUS_FAILED, "cannot write the changes: %s", strerror(write_error));

	return ret;
}

const struct command follow_commands[] = { {
	.name = "follow",
	.arguments = "[SOURCE]...",
	.summary = "Print each change of state, health, alarms or conditions",
	.details = SOURCE_HELP
		   "Prints a line for each instrument first. --exec runs PROGRAM for each line,\n"
		   "one at a time, with GASLINK_INSTRUMENT, GASLINK_STATE, GASLINK_ALARMS and so on\n"
		   "in its environment.\n",
	.examples = "  gasctl follow\n"
		    "  gasctl follow --exec /usr/local/bin/page-the-operator boiler-room\n"
		    "  gasctl --json follow | mosquitto_pub -h broker -t gas/changes -q 1 -l\n",
	.options = TAKES_LINE | TAKES_POLLING | TAKES(COUNT) | TAKES(EXEC),
	.max_args = ANY_NUMBER,
	.run = run_follow,
}, {} };
