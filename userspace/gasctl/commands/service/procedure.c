// SPDX-License-Identifier: BSD-2-Clause
/* Guided procedures. The library runs them; this file has the prompts and the progress. */

#include <errno.h>
#include <signal.h>

#include "base/stop.h"
#include "commands/command.h"
#include "commands/records/recorder.h"
#include "files/change.h"
#include "output/prompt.h"
#include "output/report.h"
#include "sources/target.h"

#define TAKES_PROCEDURE	(TAKES_WRITE | TAKES_RECORD | TAKES(DRY_RUN))
#define ANSWER_WAIT_MS	200
#define STEP_TEXT_SIZE	512

static struct gaslink_job *volatile running;

static void cancel(void)
{
	if (running)
		gaslink_job_cancel(running);
}

static void show_gauge(bool asks, int percent, const struct gaslink_field *gas)
{
	char gauge[128] = "";

	if (percent >= 0)
		append(gauge, sizeof(gauge), "  [%-20.*s] %d %%", percent / 5,
		       "####################", percent);
	if (gaslink_field_text(gas))
		append(gauge, sizeof(gauge), "  %s %s", gaslink_field_text(gas),
		       gaslink_field_unit(gas));

	if (asks)
		progress_gauge(gauge);
	else
		progress_begin("%s", trim(gauge));
}

static enum gaslink_answer on_progress(void *context, enum gaslink_step step, const char *text,
				       int percent, const struct gaslink_field *gas)
{
	bool asks = (step == GASLINK_STEP_APPLY || step == GASLINK_STEP_REMOVE) && !option(OPT_YES);
	char *told = context, *line;

	if (strncmp(text, told, STEP_TEXT_SIZE - 1) != 0) {
		snprintf(told, STEP_TEXT_SIZE, "%s", text);
		progress_end(0);
		if (asks)
			prompt_discard();
		fprintf(stderr, "%s%s\n", text, asks ? " Then press Enter." : "");
	}
	show_gauge(asks, percent, gas);
	if (!asks)
		return GASLINK_GO;

	switch (prompt_line(ANSWER_WAIT_MS, &line)) {
	case INPUT_LINE:
		*told = '\0';
		progress_begin("Working");
		return GASLINK_GO;
	case INPUT_NOT_YET:
		return GASLINK_WAIT;
	default:
		progress_begin("Cancelling");
		return GASLINK_STOP;
	}
}

static int run_job(struct gaslink_job *job, struct recorder *recorder)
{
	char told[STEP_TEXT_SIZE] = "";
	int ret, recording;

	/* A stopped process would leave the instrument inhibited. */
	signal(SIGTSTP, SIG_IGN);
	signal(SIGTTIN, SIG_IGN);
	signal(SIGTTOU, SIG_IGN);
	running = job;
	if (stop_requested())
		cancel();
	ret = checked_while("Starting", gaslink_job_run(job, on_progress, told));
	running = NULL;

	recording = recorder_finish(recorder, job);

	return ret ?: recording;
}

static int set_level(struct gaslink_job *job, const char *level)
{
	char names[256] = "";

	for (size_t i = 0; gaslink_job_option(job, i); i++) {
		const char *name = gaslink_param_name(gaslink_job_option(job, i));

		if (equal(name, "level"))
			return checked(gaslink_job_set(job, name, level));
		append(names, sizeof(names), " %s=", name);
	}

	return bad_input("\"%s\" needs a name here, one of:%s", level, names);
}

/* A bare number is the level. */
static int set_options(struct gaslink_job *job, char **args)
{
	const char *first = args[0];
	int ret = 0;

	while (!ret && *args) {
		char *value = *args++, *name = strsep(&value, "=");
		char joined[JOINED_SIZE];

		if (!value && name != first)
			return bad_input("\"%s\" is not NAME=VALUE", name);
		if (!value) {
			ret = set_level(job, join_unit(name, &args, joined));
			continue;
		}

		ret = gaslink_job_set(job, name, join_unit(value, &args, joined));
		ret = ret == -ENOENT ? bad_input("%s (--dry-run lists the options)",
						 gaslink_error()) : checked(ret);
	}

	return ret;
}

static int describe(const struct gaslink_job *job)
{
	struct json_object *rows = new_array();

	for (size_t i = 0; gaslink_job_option(job, i); i++)
		push(rows, new_param(gaslink_job_option(job, i)));
	report_table(rows, "name unit help");

	return 0;
}

static int run_procedure(enum gaslink_procedure procedure, char **args)
{
	struct gaslink_job *job = NULL;
	struct gaslink_dev *dev;
	struct recorder recorder;
	const char *plan;
	int ret;

	/* The plan fails if a killed run has left the instrument busy, so the file comes first. */
	ret = recorder_init(&recorder) ?: target_open(&dev) ?:
	      checked(gaslink_job_new(dev, procedure, &job)) ?: set_options(job, args) ?:
	      recorder_open(&recorder, dev) ?:
	      checked_while("Checking the instrument", gaslink_job_plan(job, &plan));
	if (!ret) {
		stop_catch(cancel);
		/* An earlier signal has cancelled the line, on which nothing could be undone. */
		if (stop_requested())
			ret = fail(STATUS_CANCELLED, "cancelled; nothing was changed");
	}
	if (!ret) {
		fprintf(stderr, "%s\n", plan);
		ret = option(OPT_DRY_RUN) ? describe(job) :
		      prompt_confirm() ?: recorder_begin(&recorder, job) ?: run_job(job, &recorder);
	}
	recorder_free(&recorder);
	gaslink_job_free(job);

	return ret;
}

static int run_zero(char **args)
{
	return run_procedure(GASLINK_ZERO, args);
}

static int run_calibrate(char **args)
{
	return run_procedure(GASLINK_CALIBRATE, args);
}

static int run_bump(char **args)
{
	return run_procedure(GASLINK_BUMP, args);
}

static int run_loop_test(char **args)
{
	return run_procedure(GASLINK_LOOP_TEST, args);
}

#define UNDOES	"Any inhibit, fixed current or unlock is undone, even on failure or Ctrl-C.\n"
#define NAMES	"--dry-run shows the plan, and lists the NAMEs, such as timeout.\n"

const struct command procedure_commands[] = { {
	.name = "zero",
	.arguments = "[NAME=VALUE]...",
	.summary = "Zero the instrument in clean gas, step by step",
	.details = NAMES UNDOES,
	.examples = "  gasctl -d boiler-room zero --record service.csv\n",
	.options = TAKES_PROCEDURE,
	.max_args = ANY_NUMBER,
	.run = run_zero,
}, {
	.name = "calibrate",
	.arguments = "[LEVEL] [NAME=VALUE]...",
	.summary = "Calibrate the instrument with test gas, step by step",
	.details = "LEVEL is the test gas; by default, the instrument's own calibration level.\n"
		   "A 7911 takes hexane=, propane=, co2=, co= and no= instead.\n" NAMES UNDOES,
	.examples = "  gasctl -d boiler-room calibrate 50 --record service.csv\n"
		    "  gasctl -d /dev/ttyUSB0 -m 7911 calibrate propane=3200 co2=12 co=8\n",
	.options = TAKES_PROCEDURE,
	.max_args = ANY_NUMBER,
	.run = run_calibrate,
}, {
	.name = "bump",
	.arguments = "[LEVEL] [NAME=VALUE]...",
	.summary = "Check that the instrument responds to test gas",
	.details = "The arguments are as for calibrate.\n" UNDOES,
	.examples = "  gasctl -d boiler-room bump 50 --record service.csv --technician $USER \\\n"
		    "      --lot 4711 --expiry 2031-03 --next-due 30d\n",
	.options = TAKES_PROCEDURE,
	.max_args = ANY_NUMBER,
	.run = run_bump,
}, {
	.name = "loop-test",
	.arguments = "MILLIAMPERES [NAME=VALUE]...",
	.summary = "Hold the 4-20 mA loop at one current for a while",
	.details = UNDOES,
	.examples = "  gasctl -d boiler-room loop-test 12\n",
	.options = TAKES_PROCEDURE,
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_loop_test,
}, {} };
