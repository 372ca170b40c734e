// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "diagnosis.h"

static struct diagnosis diagnosis = { .range = NAN };

static void cancel(void)
{
	gaslink_line_cancel(diagnosis.line);
}

static void on_alarm(int number)
{
	(void)number;
	cancel();
}

/* Called before the run, which can take minutes. */
static int check_writable(const char *path)
{
	char copy[PATH_MAX];
	struct stat about;
	bool exists = !stat(path, &about);

	if (exists && S_ISDIR(about.st_mode))
		return bad_input("cannot write %s: %s", path, strerror(EISDIR));
	/* That could be the instrument's own line. */
	if (exists && (S_ISCHR(about.st_mode) || S_ISBLK(about.st_mode)))
		return bad_input("%s is a device; name a file, or - for the standard output", path);

	snprintf(copy, sizeof(copy), "%s", path);
	if (access(exists || !*path ? path : dirname(copy), W_OK))
		return bad_input("cannot write %s: %m", path);

	return 0;
}

static int choose_path(const char **path)
{
	*path = option(OPT_OUTPUT) ?: option(OPT_SAVE);
	if (option(OPT_OUTPUT) && option(OPT_SAVE))
		return bad_input("--output and --save are the same option; give one");
	if (equal(*path, "-") && option(OPT_JSON))
		return bad_input("the JSON and the recording cannot share the standard output");

	return *path && !equal(*path, "-") ? check_writable(*path) : 0;
}

static int examine(struct diagnosis *d)
{
	const struct sigaction action = { .sa_handler = on_alarm };
	int ret;

	d->start = clock_ms(CLOCK_MONOTONIC);
	stop_catch(cancel);
	sigaction(SIGALRM, &action, NULL);
	alarm(RUN_LIMIT_S);

	ret = find_instrument(d);
	if (!ret) {
		d->plan = find_plan(d->model, d->contact.protocol);
		survey(d);
		run_checks(d);
	}
	alarm(0);

	return progress_end(ret);
}

/* The report is shown even if the recording cannot be saved. */
static int conclude_run(const struct diagnosis *d, const char *path)
{
	enum status status = status_of_diagnosis(d);
	int ret = path ? save_recording(d, path) : 0;

	if (option(OPT_JSON))
		report(new_diagnosis(d, ret ? NULL : path));
	else if (!equal(path, "-"))
		print_diagnosis(stdout, "", d, ret ? NULL : path);

	return ret && status != STATUS_ALARM ? ret : (int)status;
}

static int run_diagnose(char **args)
{
	struct diagnosis *d = &diagnosis;
	const char *path;
	int ret;

	(void)args;
	ret = choose_path(&path) ?: open_line(d);
	if (ret)
		return ret;

	ret = examine(d) ?: conclude_run(d, path);
	stop_uncatch();
	close_instrument(d);
	transcript_free(&d->contact.transcript);

	return ret;
}

const struct command diagnose_commands[] = { {
	.name = "diagnose",
	.summary = "Check an instrument and its line against its manual, with reads only",
	.details = "Reports what agrees with gaslink's assumptions, what differs, and what reads\n"
		   "cannot check. On a plain tty, a silent instrument is looked for at other\n"
		   "settings and addresses. --output saves the report and the frames, with no\n"
		   "password, for gassim to replay. Nothing is sent after 150 s.\n"
		   "The exit status is 5 in an alarm, else 3 if there is no reply, else 4 if not\n"
		   "measuring, else 6 if a check differs.\n",
	.examples = "  gasctl -d /dev/ttyUSB0 diagnose\n"
		    "  gasctl -d boiler-room diagnose --output report.txt\n",
	.options = TAKES_READ | TAKES(OUTPUT) | TAKES(SAVE),
	.run = run_diagnose,
}, {} };
