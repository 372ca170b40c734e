// SPDX-License-Identifier: BSD-2-Clause
/* How much of a wire is used, and how many samples that gives. */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "bench.h"

#define PTY_SHARE	BETWEEN(0.97, 1)
#define UART_SHARE	BETWEEN(0.94, 1)
/* A master runs for longer than the window, which thus holds nothing that went before. */
#define OVERLAP		1.1
#define BRIGHTS		8
/* The first samples share the line with every slow request. */
#define SETTLE_S	10

static double wire_window(const struct kind *kind)
{
	return kind->protocol == HART ? 20 : 4;
}

static void report_usage(struct usage ours, struct usage peer, struct target target)
{
	if (ours.short_silences || peer.short_silences)
		report(100 * ours.short_silences, 100 * peer.short_silences, AT_MOST(0),
		       "%% of silences cut short");
	report(ours.share, peer.share, target, "share of the wire");
}

static void drive_flat_out(struct line *line)
{
	line_drive(line, FLAT_OUT);
	pause_for(OVERLAP * wire_window(&line->kind));
	line_detach(line);
}

static void ask_flat_out(const struct line *line)
{
	peer_run(line, OVERLAP * wire_window(&line->kind));
}

void wire_on_pty(const struct kind *kind)
{
	struct line *line = line_simulate(kind, 1);
	struct usage ours;

	drive_flat_out(line);
	ours = wire_usage(kind, line->log, wire_window(kind));
	ask_flat_out(line);
	report_usage(ours, wire_usage(kind, line->log, wire_window(kind)), PTY_SHARE);
}

/* These simulators and their logs are on the host, so each run has a line to itself. */
static struct line *uart_line(const struct kind *kind, const char *run)
{
	return line_open(kind, text("/dev/line/%s-%s", kind->model, run));
}

static struct usage uart_usage(const struct kind *kind, const char *run)
{
	return wire_usage(kind, text("%s-%s.frames", kind->model, run), wire_window(kind));
}

/* gasctl stays until this job ends. */
static void attach_with_gasctl(struct line *line)
{
	const char *instrument = text("%s@%u", line->kind.model, line_address(line, 0));
	int ldisc;

	if (!fork()) {
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
		execlp("gasctl", "gasctl", "attach", line->rig.tty_path, instrument, NULL);
		fail(errno, "gasctl");
	}
	must(WAIT_FOR(!ioctl(line->rig.tty, TIOCGETD, &ldisc) && ldisc == RIG_LDISC) ?
	     0 : ETIMEDOUT, "waiting for gasctl attach");
	/* Attaching again changes nothing, and finds the port. */
	line_attach(line);
}

void wire_on_uart(const struct kind *kind)
{
	struct line *line;

	ask_flat_out(uart_line(kind, "peer"));
	drive_flat_out(uart_line(kind, "ldattach"));

	line = uart_line(kind, "gasctl");
	attach_with_gasctl(line);
	line_await(line, 0, 1, FLAT_OUT);
	pause_for(OVERLAP * wire_window(kind));
}

void wire_on_uart_report(const struct kind *kind)
{
	report_usage(uart_usage(kind, "gasctl"), uart_usage(kind, "peer"), UART_SHARE);
	report(uart_usage(kind, "ldattach").share, NO_PEER, NO_TARGET,
	       "the same, set up by ldattach");
}

static void samples_at(const struct kind *kind, double turnaround_ms, double least, double seconds)
{
	struct kind timed = *kind;
	struct line *line;
	double ours;

	timed.turnaround_ms = turnaround_ms;
	line = line_simulate(&timed, 1);
	line_drive(line, FLAT_OUT);
	pause_for(kind->protocol == HART ? SETTLE_S : 0.5);
	ours = line_sample(line, seconds).total;
	line_detach(line);
	report(ours, peer_run(line, seconds / 8), AT_LEAST(least),
	       "samples a second, turnaround %g ms", turnaround_ms);
	line_close(line);
}

/* The windows hold each slow request a whole number of times, or nearly. */
void gas_samples(const struct kind *kind)
{
	if (kind->protocol == HART) {
		samples_at(kind, 50, 1.9, counted ? 120 : 45);
		return;
	}

	/* The 7911's manual gives no turnaround. */
	samples_at(kind, 0, 19, 5);
	if (counted) {
		samples_at(kind, 5, 19, 5);
		samples_at(kind, 10, 19, 5);
	}
}

/* Only the first counts as prompt. */
void behind_receivers(const struct kind *kind)
{
	static const char *const receivers[] = { "ftdi", "pl011", "omap", "dma" };

	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		struct line *line = line_simulate(kind, 1);

		must(rig_sim(&line->rig, "set line receiver=%s", receivers[i]), "gassim");
		line_drive(line, FLAT_OUT);
		pause_for(SETTLE_S);
		report(line_sample(line, 120).total, NO_PEER, AT_LEAST(i ? 1.7 : 1.9),
		       "samples a second behind %s", receivers[i]);
		line_close(line);
	}
}

void eight_brights(const struct kind *kind)
{
	double seconds = 30;
	struct line *line = line_simulate(kind, BRIGHTS);

	line_drive(line, "1");
	pause_for(SETTLE_S);
	/* A window's edge can cost one sample. */
	report(line_sample(line, seconds).least, NO_PEER, AT_LEAST((seconds - 1.5) / seconds),
	       "samples a second, worst of %d, %s reads", BRIGHTS,
	       kind == &bright ? "block" : "single");
}
