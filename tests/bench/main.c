// SPDX-License-Identifier: BSD-2-Clause
/*
 * Runs the jobs of some rows, and prints a line for each figure.
 *
 * usage: bench real|counted|host ROW...
 *        bench rows real|counted
 */

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

enum clock { REAL = 1, COUNTED = 2, BOTH = REAL | COUNTED, HOST = 4 };

enum company {
	/* A slow line, which costs the others next to nothing. */
	BESIDE,
	/* One at a time, beside the slow lines. */
	IN_TURN,
	/* It measures the whole machine, or would feel any delay. */
	ALONE,
};

static const struct job {
	const char *row;
	enum clock clocks;
	enum company company;
	void (*run)(const struct kind *kind);
	const struct kind *kind;
} jobs[] = {
	{ "wire", BOTH, BESIDE, wire_on_pty, &xgardiq },
	{ "wire", BOTH, ALONE, wire_on_pty, &ir700 },
	{ "wire", BOTH, ALONE, wire_on_pty, &crestline },
	{ "uart", REAL, BESIDE, wire_on_uart, &xgardiq },
	{ "uart", REAL, ALONE, wire_on_uart, &ir700 },
	{ "uart", REAL, ALONE, wire_on_uart, &crestline },
	{ "uart", HOST, IN_TURN, wire_on_uart_report, &xgardiq },
	{ "uart", HOST, IN_TURN, wire_on_uart_report, &ir700 },
	{ "uart", HOST, IN_TURN, wire_on_uart_report, &crestline },
	{ "samples", BOTH, BESIDE, gas_samples, &xgardiq },
	{ "samples", COUNTED, BESIDE, behind_receivers, &xgardiq },
	{ "samples", BOTH, IN_TURN, gas_samples, &crestline },
	{ "brights", REAL, BESIDE, eight_brights, &bright },
	{ "brights", REAL, BESIDE, eight_brights, &bright_single },
	{ "cpu", BOTH, ALONE, cpu_a_request, &ir700 },
	{ "cpu", COUNTED, ALONE, cpu_a_request, &xgardiq },
	{ "cpu", COUNTED, ALONE, cpu_a_request, &crestline },
	{ "sysfs", BOTH, ALONE, sysfs_read, &ir700 },
	{ "sysfs", COUNTED, IN_TURN, sysfs_readers, &ir700 },
	{ "alarm", BOTH, ALONE, alarm_delay, &bright },
	{ "alarm", COUNTED, IN_TURN, alarm_delay, &xgardiq },
	{ "alarm", COUNTED, IN_TURN, alarm_delay, &ir700 },
	{ "serve", BOTH, ALONE, modbus_server, &bright },
	{ "idle", COUNTED, BESIDE, idle_port, &ir700 },
	{ "ports", COUNTED, ALONE, many_ports, &bright },
	{ "lines", COUNTED, ALONE, full_line, &bright },
	{ "lines", COUNTED, ALONE, full_line, &xgardiq },
	{ "memory", COUNTED, ALONE, instrument_memory, &bright },
	{ "memory", COUNTED, ALONE, instrument_memory, &xgardiq },
	{ "dead", COUNTED, BESIDE, half_dead, &bright },
	{ "dead", COUNTED, BESIDE, half_dead, &xgardiq },
	{ "dead", COUNTED, BESIDE, half_dead_behind_dma, &xgardiq },
};

bool counted;
static const struct job *this_job;

static const char *figure(double value)
{
	int decimals = value >= 100 || value == floor(value) ? 0 : value >= 10 ? 1 : 3;

	return isfinite(value) ? text("%.*f", decimals, value) : "-";
}

static const char *verdict(double value, struct target target)
{
	const char *word = value >= target.least && value <= target.most ? "met" : "MISSED";

	if (isfinite(target.least) && isfinite(target.most))
		return text("%s: %g to %g", word, target.least, target.most);
	if (isfinite(target.least))
		return text("%s: %s or more", word, figure(target.least));
	if (isfinite(target.most))
		return text("%s: %s or less", word, figure(target.most));

	return "-";
}

void report(double ours, double peer, struct target target, const char *format, ...)
{
	char what[RIG_PATH];
	va_list args;

	va_start(args, format);
	vsnprintf(what, sizeof(what), format, args);
	va_end(args);

	printf("%s\t%s\t%s: %s\t%s\t%s\t%s\t%s\n", this_job->row, counted ? "counted" : "real",
	       this_job->kind->model, what, figure(ours), figure(peer), figure(ours / peer),
	       verdict(ours, target));
	fflush(stdout);
}

void fail(int error, const char *what)
{
	errx(EXIT_FAILURE, "%s, %s: %s: %s", this_job->row, this_job->kind->model, what,
	     strerror(error));
}

void must(int error, const char *what)
{
	if (error)
		fail(error, what);
}

double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);

	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void pause_for(double seconds)
{
	struct timespec time = { (time_t)seconds, (long)(fmod(seconds, 1) * 1e9) };

	nanosleep(&time, NULL);
}

static int compare(const void *a, const void *b)
{
	double difference = *(const double *)a - *(const double *)b;

	return (difference > 0) - (difference < 0);
}

double percentile(double *values, size_t count, double percent)
{
	qsort(values, count, sizeof(*values), compare);

	return values[(size_t)ceil((double)count * percent / 100) - 1];
}

static enum clock clock_named(const char *name)
{
	if (!strcmp(name, "real"))
		return REAL;
	if (!strcmp(name, "counted"))
		return COUNTED;
	if (!strcmp(name, "host"))
		return HOST;

	errx(EXIT_FAILURE, "'%s' is not real, counted or host", name);
}

static bool chosen(const struct job *job, enum clock clock, char **rows)
{
	while (*rows && strcmp(*rows, job->row) != 0)
		rows++;

	return *rows && job->clocks & clock;
}

static pid_t start(const struct job *job)
{
	pid_t pid = fork();

	if (pid < 0)
		err(EXIT_FAILURE, "fork");
	if (pid)
		return pid;

	this_job = job;
	job->run(job->kind);
	exit(EXIT_SUCCESS);
}

/* Waits for one job, or with -1 for all. Returns how many failed. */
static int finish(pid_t pid)
{
	int failures = 0, status;

	while (waitpid(pid, &status, 0) > 0)
		failures += status != 0;

	return failures;
}

int main(int argc, char **argv)
{
	const struct job *job, *end = jobs + ARRAY_SIZE(jobs);
	enum clock clock;
	int failures = 0;

	if (argc < 3)
		errx(EXIT_FAILURE, "this is run by tests/bench/run");

	if (!strcmp(argv[1], "rows")) {
		for (job = jobs; job < end; job++)
			if (job->clocks & clock_named(argv[2]))
				puts(job->row);
		return EXIT_SUCCESS;
	}

	clock = clock_named(argv[1]);
	counted = clock == COUNTED;
	for (enum company company = BESIDE; company <= ALONE; company++) {
		if (company == ALONE)
			failures += finish(-1);
		for (job = jobs; job < end; job++) {
			if (job->company != company || !chosen(job, clock, argv + 2))
				continue;
			if (company == BESIDE)
				start(job);
			else
				failures += finish(start(job));
		}
	}

	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
