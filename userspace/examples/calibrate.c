// SPDX-License-Identifier: BSD-2-Clause
/*
 * Calibrate an instrument with libgaslink. Ctrl-C cancels, and undoes the inhibit.
 *
 * build: cc calibrate.c -o calibrate $(pkg-config --cflags --libs gaslink)
 * usage: calibrate TARGET [OPTION VALUE]...	such as: calibrate /dev/ttyUSB0 level 50
 */

#include <err.h>
#include <gaslink.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static struct gaslink_job *job;

static void cancel(int signal)
{
	(void)signal;
	gaslink_job_cancel(job);
}

/* Never waits for the user, so that the library can renew the inhibit. */
static enum gaslink_answer progress(void *context, enum gaslink_step step, const char *text,
				    int percent, const struct gaslink_field *gas)
{
	struct pollfd keys = { .fd = STDIN_FILENO, .events = POLLIN };
	int question = step == GASLINK_STEP_APPLY || step == GASLINK_STEP_REMOVE;
	char *shown = context, key;

	(void)percent;
	if (strcmp(shown, text) != 0) {
		snprintf(shown, GASLINK_TEXT_MAX, "%s", text);
		printf("[%s] %s%s\n", gaslink_field_text(gas) ?: "no reading", text,
		       question ? " Then press Enter." : "");
	}

	if (!question)
		return GASLINK_GO;
	if (poll(&keys, 1, 0) <= 0)
		return GASLINK_WAIT;
	if (read(STDIN_FILENO, &key, 1) != 1)
		return GASLINK_STOP;

	return key == '\n' ? GASLINK_GO : GASLINK_WAIT;
}

int main(int argc, char **argv)
{
	const struct sigaction stop = { .sa_handler = cancel };
	char shown[GASLINK_TEXT_MAX] = "";
	const struct gaslink_field *field;
	struct gaslink_dev *dev;
	const char *plan;
	int ret;

	if (argc % 2)
		errx(2, "usage: calibrate TARGET [OPTION VALUE]...");

	ret = gaslink_open(argv[1], NULL, GASLINK_ANY_ADDRESS, NULL, &dev) ?:
	      gaslink_job_new(dev, GASLINK_CALIBRATE, &job);
	for (int i = 2; i < argc && !ret; i += 2)
		ret = gaslink_job_set(job, argv[i], argv[i + 1]);
	if (ret || gaslink_job_plan(job, &plan))
		errx(1, "%s", gaslink_error());

	setlinebuf(stdout);
	puts(plan);
	sigaction(SIGINT, &stop, NULL);
	sigaction(SIGTERM, &stop, NULL);
	sigaction(SIGHUP, &stop, NULL);
	sigaction(SIGPIPE, &stop, NULL);
	ret = gaslink_job_run(job, progress, shown);

	for (size_t i = 0; (field = gaslink_record_at(gaslink_job_report(job), i)); i++)
		printf("%s: %s\n", gaslink_field_name(field), gaslink_field_text(field) ?: "");
	gaslink_job_free(job);
	gaslink_close(dev);

	return !!ret;
}
