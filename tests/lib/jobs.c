// SPDX-License-Identifier: BSD-2-Clause
/*
 * Runs a procedure, and plays the technician.
 *
 *   when PATTERN CUE		when the next job shows such a text: a command for the
 *				simulator, "stop", "signal" (SIGTERM), "wait SECONDS",
 *				or "block SECONDS". The pattern "plan" comes before the run.
 *   job KIND [OPTION=VALUE]...	gives the plan, the report up to its message, and any error
 *   report			gives the whole report of that job, but for its points
 *   points			gives those
 *   preview			gives its preview, and what it would leave if it were killed
 *
 * Cues come in turn, and each must come.
 */

#include <errno.h>
#include <fnmatch.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "play.h"

#define MAX_CUES	12
/* From "time" to "message" */
#define BRIEF_FIELDS	10

static struct { char pattern[LINE_SIZE], action[LINE_SIZE]; } cues[MAX_CUES];
static size_t cue_count, next_cue;
static struct gaslink_job *job;
static time_t waiting_until;

int add_cue(char **words)
{
	if (cue_count == MAX_CUES)
		return -E2BIG;

	snprintf(cues[cue_count].pattern, LINE_SIZE, "%s", words[0]);
	snprintf(cues[cue_count++].action, LINE_SIZE, "%s", words[1]);
	return 0;
}

static void forget_cues(void)
{
	cue_count = 0;
	next_cue = 0;
	waiting_until = 0;
}

void forget_job(void)
{
	forget_cues();
	gaslink_job_free(job);
	job = NULL;
}

static bool is_point(const struct gaslink_record *record)
{
	return !strcmp(gaslink_field_text(gaslink_record_find(record, "kind")) ?: "", "point");
}

static int show_records(bool points)
{
	for (const struct gaslink_record *record = gaslink_job_report(job); record;
	     record = gaslink_record_next(record)) {
		if (is_point(record) == points) {
			say_fields(record, SIZE_MAX);
			say(" | ");
		}
	}

	return 0;
}

int show_report(char **words)
{
	return show_records(false);
}

int show_points(char **words)
{
	return show_records(true);
}

int show_preview(char **words)
{
	say_record(gaslink_job_preview(job));
	say(" || ");
	say_record(gaslink_job_undo(job));

	return 0;
}

static void cancel(int signal)
{
	gaslink_job_cancel(job);
}

static enum gaslink_answer progress(void *context, enum gaslink_step step, const char *text,
				    int percent, const struct gaslink_field *gas)
{
	if (percent < -1 || percent > 100)
		fail("\"%s\" is %d %% done", text, percent);

	while (time(NULL) >= waiting_until && next_cue < cue_count &&
	       !fnmatch(cues[next_cue].pattern, text, 0)) {
		const char *action = cues[next_cue++].action;

		if (!strcmp(action, "stop"))
			return GASLINK_STOP;

		if (!strcmp(action, "signal"))
			raise(SIGTERM);
		else if (!strncmp(action, "wait ", 5))
			waiting_until = time(NULL) + strtol(action + 5, NULL, 10);
		else if (!strncmp(action, "block ", 6))
			sleep(strtol(action + 6, NULL, 10));
		else
			rig_control(action);
	}

	if (failed)
		return GASLINK_STOP;

	return time(NULL) < waiting_until ? GASLINK_WAIT : GASLINK_GO;
}

int run_job(char **words)
{
	static const char *const kinds[] = { "zero", "calibrate", "bump", "loop_test" };
	const struct sigaction action = { .sa_handler = cancel };
	struct sigaction usual;
	unsigned int kind = 0;
	const char *plan;
	int ret;

	while (kind < ARRAY_LEN(kinds) && strcmp(*words, kinds[kind]) != 0)
		kind++;

	gaslink_job_free(job);
	ret = gaslink_job_new(dev, kind, &job);
	while (!ret && *++words) {
		const char *name = strsep(words, "=");

		ret = gaslink_job_set(job, name, *words);
	}
	ret = ret ?: gaslink_job_plan(job, &plan);
	if (!ret) {
		say("%s ", plan);
		progress(NULL, GASLINK_STEP_PROGRESS, "plan", -1, NULL);
		sigaction(SIGTERM, &action, &usual);
		ret = gaslink_job_run(job, progress, NULL);
		sigaction(SIGTERM, &usual, NULL);
		say_fields(gaslink_job_report(job), BRIEF_FIELDS);
	}

	if (next_cue < cue_count)
		fail("the job never said \"%s\"; its error: %s", cues[next_cue].pattern,
		     ret ? gaslink_error() : "none");
	forget_cues();

	return ret;
}
