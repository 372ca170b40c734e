// SPDX-License-Identifier: BSD-2-Clause
/*
 * usage: allocations STRIDE
 *
 * Makes each allocation of a step fail in turn, through /proc/self/fail-nth.
 * A step that fails must leave nothing behind, and must work at the next try.
 *
 * The middle of a long step is the core making one attribute after another. Of
 * those allocations only one in STRIDE is tried.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/gaslink.h>

#include "stress.h"

#define PROBE_MIDWAY	40
#define HEAD		40
#define TAIL		20
/* More than any step allocates. */
#define BEYOND		100000
/* In hexadecimal, with a NUL. */
#define ADDRESS_SIZE	17

/**
 * struct step - a system call that allocates
 * @name: for the report
 * @wiring: the line to try it on
 * @instrument: likewise
 * @prepare: gets the line ready for it
 * @run: the step, which calls arm() just before its system call
 * @done: has it taken effect?
 * @undo: takes it back
 */
struct step {
	const char *name;
	enum wiring wiring;
	const struct instrument *instrument;
	int (*prepare)(void);
	int (*run)(void);
	bool (*done)(void);
	int (*undo)(void);
};

static int fail_nth, port = -1;
static unsigned int nth, counted;
static bool reached;

static void arm(void)
{
	dprintf(fail_nth, "%u", nth);
}

/* Passes the result of a system call on as an errno. */
static int disarm(long result)
{
	int error = result < 0 ? errno : 0;
	char left[16] = "";

	pread(fail_nth, left, sizeof(left) - 1, 0);
	dprintf(fail_nth, "0");
	counted = nth - strtoul(left, NULL, 10);
	reached = counted == nth;

	return error;
}

static int store(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), error;

	arm();
	error = disarm(write(fd, value, strlen(value)));
	close(fd);

	return error;
}

static int attach(void)
{
	int ldisc = RIG_LDISC;

	arm();
	return disarm(ioctl(line.rig.tty, TIOCSETD, &ldisc));
}

static bool attached(void)
{
	return exists(PORT_DIR);
}

static int probe_serdev(void)
{
	return store(SERDEV_DRIVER "/bind", SERDEV);
}

static int add(void)
{
	return store(PORT_DIR "/new_device", "xgard-bright 1 label=stress");
}

static bool added(void)
{
	return exists(text(RIG_BUS "/%s", line_instrument()));
}

static bool bound(void)
{
	return line_iio_dir();
}

/* The first probe runs in a work item, out of reach of fail-nth. This one is the same. */
static int probe(void)
{
	return store(IIO_DRIVER "/bind", line_instrument());
}

static int identify_at(const char *rate)
{
	bool ready = !line_attach() && !line_add() && WAIT_FOR(bound()) &&
		     WAIT_FOR(!attr_write(line_iio_dir(), "sampling_frequency", rate));

	return ready ? line_unbind() : ENODEV;
}

/* A failed probe is tried again with a later sample, so there must be none. */
static int identify(void)
{
	return identify_at("0.001");
}

static struct gaslink_ioc_sample sample;

static int monitor(void)
{
	arm();
	port = open(PORT_NODE, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	return disarm(port < 0 ? port : ioctl(port, GASLINK_IOC_MONITOR));
}

/* The file is a monitor or a watch, with nothing to tell. */
static bool reading(void)
{
	bool done = read(port, &sample, sizeof(sample)) < 0 && errno == EAGAIN;

	close(port);
	port = -1;

	return done;
}

static int watch(void)
{
	const struct gaslink_ioc_watch all = { .flags = GASLINK_IOC_WATCH_ALL };

	arm();
	port = open(PORT_NODE, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	return disarm(port < 0 ? port : ioctl(port, GASLINK_IOC_WATCH, &all));
}

static int query(void)
{
	const struct gaslink_ioc_query newest = {
		.sample = (uintptr_t)&sample,
		.address = line.instrument->address,
	};

	memset(&sample, 0, sizeof(sample));
	arm();
	port = open(PORT_NODE, O_RDONLY | O_CLOEXEC);
	return disarm(port < 0 ? port : ioctl(port, GASLINK_IOC_SAMPLE, &newest));
}

static bool sampled(void)
{
	close(port);
	port = -1;

	return sample.id;
}

static const struct step steps[] = {
	{ "attach", PTY, &bright, NULL, attach, attached, line_detach },
	{ "attach-uart", UART, &bench, NULL, attach, attached, line_detach },
	{ "new_device", PTY, &bright, line_attach, add, added, line_delete },
	{ "monitor", PTY, &bright, line_attach, monitor, reading },
	{ "watch", PTY, &bright, line_attach, watch, reading },
	{ "sample", PTY, &bright, identify, query, sampled },
	{ "probe-serdev", BOARD, &xgardiq, line_detach, probe_serdev, attached, line_detach },
	{ "probe-events", PTY, &bright, identify, probe, bound, line_unbind },
	{ "probe-gpio", PTY, &bench, identify, probe, bound, line_unbind },
};

/* Returns the step's error. Some failures, such as a uevent's, it may pass over. */
static int try_step(const struct step *step, unsigned int failing)
{
	int error;

	nth = failing;
	error = step->run();
	if (step->done() != !error)
		bail_out("%s gave '%s' for allocation %u, and %s effect", step->name,
			 strerror(error), failing, error ? "yet took" : "took no");
	if (!error && step->undo && step->undo())
		bail_out("%s cannot be undone after allocation %u", step->name, failing);

	return error;
}

static void test_step(const struct step *step, unsigned int stride)
{
	unsigned int total, tried = 0, refused = 0;
	int error;

	line_enter(step->wiring, step->instrument);
	if (step->prepare && step->prepare())
		bail_out("cannot prepare for %s", step->name);

	if (try_step(step, BEYOND))
		bail_out("%s fails by itself", step->name);

	/* The count varies a little, with the state of the kernel's caches. */
	total = counted;
	for (unsigned int i = 1; i <= total || reached; i++) {
		if (i > HEAD && i + TAIL < total && i % stride)
			continue;

		refused += !!try_step(step, i);
		tried += reached;
	}

	error = try_step(step, BEYOND);
	tap_result(refused && !error, "%s: %u of about %u allocations failed, and %u stopped it",
		   step->name, tried, total, refused);
	line_leave();
}

static void test_second_probe(void)
{
	bool refused = false;

	line_enter(PTY, &bright);
	if (identify_at("1"))
		bail_out("cannot prepare for a second probe");

	/* Some allocations, such as a uevent's, may fail without stopping the probe. */
	for (nth = PROBE_MIDWAY; !refused && nth < 2 * PROBE_MIDWAY; nth++)
		refused = probe() || line_unbind();
	tap_result(refused && reached && WAIT_FOR(bound()), "a probe that failed is tried again");
	line_leave();
}

/* Gives the addresses of a function of the kernel's and of the one after it. */
static void find_function(const char *name, char start[ADDRESS_SIZE], char end[ADDRESS_SIZE])
{
	FILE *symbols = fopen("/proc/kallsyms", "re");
	char symbol[RIG_PATH];
	bool found = false;

	while (symbols && fscanf(symbols, "%16s %*c %255[^\n]", end, symbol) == 2 && !found) {
		found = !strcmp(symbol, name);
		memcpy(start, end, ADDRESS_SIZE);
	}
	if (!found)
		bail_out("the kernel has no %s()", name);
	fclose(symbols);
}

/*
 * tty_init_dev() is spared. serdev calls it without tty_mutex, so for any serdev
 * driver its error path trips the warning in release_tty().
 */
static void set_up_injection(void)
{
	static const char *const kinds[] = { "failslab", "fail_page_alloc" };
	char start[ADDRESS_SIZE], end[ADDRESS_SIZE];

	find_function("tty_init_dev", start, end);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const char *dir = text("/sys/kernel/debug/%s", kinds[i]);

		if (attr_write(dir, "ignore-gfp-wait", "N") || attr_write(dir, "verbose", "0") ||
		    attr_write(dir, "reject-start", text("0x%s", start)) ||
		    attr_write(dir, "reject-end", text("0x%s", end)))
			bail_out("cannot set up %s", kinds[i]);
	}
	attr_write("/sys/kernel/debug/fail_usercopy", "verbose", "0");
}

int main(int argc, char **argv)
{
	unsigned int stride = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;

	if (!stride) {
		fprintf(stderr, "usage: allocations STRIDE\n");
		return EXIT_FAILURE;
	}

	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC);
	if (fail_nth < 0)
		bail_out("the kernel has no fault injection");

	set_up_injection();
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		test_step(&steps[i], stride);
	test_second_probe();

	return tap_done();
}
