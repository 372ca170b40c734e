// SPDX-License-Identifier: BSD-2-Clause
/* How much of a wire is used, and how many samples that gives. */

#include <string.h>

#include "bench.h"

#define PTY_SHARE	BETWEEN(0.97, 1)
#define UART_SHARE	BETWEEN(0.90, 1)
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

/* Below this speed the 8250 driver has the UART interrupt for each byte anyway. */
static bool gathers_bytes(const struct kind *kind)
{
	return kind->baud >= 2400;
}

void wire_on_uart(const struct kind *kind)
{
	struct line *eager;

	drive_flat_out(uart_line(kind, "ours"));
	ask_flat_out(uart_line(kind, "peer"));
	if (!gathers_bytes(kind))
		return;

	eager = uart_line(kind, "eager");
	must(attr_write(text("/sys/class/tty%s", strrchr(eager->rig.tty_path, '/')),
			"rx_trig_bytes", "1"), "rx_trig_bytes");
	drive_flat_out(eager);
}

void wire_on_uart_report(const struct kind *kind)
{
	report_usage(uart_usage(kind, "ours"), uart_usage(kind, "peer"), UART_SHARE);
	if (gathers_bytes(kind))
		report(uart_usage(kind, "eager").share, NO_PEER, UART_SHARE,
		       "the same with rx_trig_bytes=1");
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
