// SPDX-License-Identifier: BSD-2-Clause
/*
 * Makes each allocation of a step fail in turn, through /proc/self/fail-nth.
 * A step that fails must leave nothing behind, and must work at the next try.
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
static unsigned int nth;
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
	reached = nth && left[0] == '0';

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

static int monitor(void)
{
	arm();
	port = open(PORT_NODE, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	return disarm(port < 0 ? port : ioctl(port, GASLINK_IOC_MONITOR));
}

static bool monitoring(void)
{
	struct gaslink_ioc_frame frame;
	bool done = read(port, &frame, sizeof(frame)) < 0 && errno == EAGAIN;

	close(port);
	port = -1;

	return done;
}

static const struct step steps[] = {
	{ "attach", PTY, &bright, NULL, attach, attached, line_detach },
	{ "attach-uart", UART, &bench, NULL, attach, attached, line_detach },
	{ "new_device", PTY, &bright, line_attach, add, added, line_delete },
	{ "monitor", PTY, &bright, line_attach, monitor, monitoring },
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

static void test_step(const struct step *step)
{
	unsigned int tried = 0, refused = 0;
	int error;

	line_enter(step->wiring, step->instrument);
	if (step->prepare && step->prepare())
		bail_out("cannot prepare for %s", step->name);

	for (; error = try_step(step, tried + 1), reached; tried++)
		refused += !!error;

	tap_result(refused && !error, "%s: %u allocations failed, and the step with %u of them",
		   step->name, tried, refused);
	line_leave();
}

static void test_second_probe(void)
{
	bool refused = false;

	line_enter(PTY, &bright);
	if (identify_at("1"))
		bail_out("cannot prepare for a second probe");

	/* The first allocations are those of the write itself, and start no probe. */
	for (nth = PROBE_MIDWAY; !refused && nth < 2 * PROBE_MIDWAY; nth++)
		refused = probe() || line_unbind();
	tap_result(refused && reached && WAIT_FOR(bound()), "a probe that failed is tried again");
	line_leave();
}

int main(int argc, char **argv)
{
	static const char *const kinds[] = { "failslab", "fail_page_alloc" };

	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC);
	if (fail_nth < 0)
		bail_out("the kernel has no fault injection");

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const char *dir = text("/sys/kernel/debug/%s", kinds[i]);

		if (attr_write(dir, "ignore-gfp-wait", "N") || attr_write(dir, "verbose", "0"))
			bail_out("cannot set up %s", kinds[i]);
	}
	attr_write("/sys/kernel/debug/fail_usercopy", "verbose", "0");

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		if (argc < 2 || has_word(argv[1], steps[i].name))
			test_step(&steps[i]);
	test_second_probe();

	return tap_done();
}
