// SPDX-License-Identifier: BSD-2-Clause
/* Paced lines, and the driver on them. */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <termios.h>
#include <unistd.h>

#include "bench.h"

#define CHARS_MS(chars, bits, baud)	(1000.0 * (chars) * (bits) / (baud))
#define MODBUS_SILENCE_CHARS		3.5
#define HART_LINK_GRANT_CHARS		8
/* A full HART loop takes minutes to identify. */
#define IDENTIFY_S			600
#define LOOK_S				0.25

#define BRIGHT(block_reads) {								\
	.model = "xgard-bright", .keys = "multi_value=" #block_reads, .gas = "gas_lel",	\
	.protocol = MODBUS, .baud = 9600, .bits = 11, .turnaround_ms = 50,		\
	.silence_ms = 5, .gas_register = 1000, .gas_words = 2,				\
}

const struct kind bright = BRIGHT(1), bright_single = BRIGHT(0);

const struct kind ir700 = {
	.model = "ir700", .keys = "gas=800", .gas = "gas",
	.protocol = MODBUS, .baud = 9600, .bits = 10, .turnaround_ms = 20,
	.silence_ms = CHARS_MS(MODBUS_SILENCE_CHARS, 10, 9600),
	.gas_register = 0x0e, .gas_words = 1,
};

const struct kind xgardiq = {
	.model = "xgardiq", .keys = "gas=5", .gas = "gas",
	.protocol = HART, .baud = 1200, .bits = 11, .turnaround_ms = 50,
	.silence_ms = CHARS_MS(HART_LINK_GRANT_CHARS, 11, 1200),
};

const struct kind crestline = {
	.model = "7911", .keys = "co2=1", .gas = "co2",
	.protocol = CRESTLINE, .baud = 9600, .bits = 10, .turnaround_ms = 10,
};

unsigned int line_address(const struct line *line, unsigned int index)
{
	return line->kind.protocol == CRESTLINE ? 0 : index + 1;
}

static struct line *line_new(const struct kind *kind, unsigned int count)
{
	struct line *line = calloc(1, sizeof(*line));

	if (!line)
		abort();
	line->kind = *kind;
	line->count = count;
	line->rig.far = -1;

	return line;
}

static void line_configure(struct line *line)
{
	const struct kind *kind = &line->kind;
	struct termios settings;

	must(rig_open_tty(&line->rig), line->rig.tty_path);
	must(tcgetattr(line->rig.tty, &settings) ? errno : 0, "tcgetattr");
	must(cfsetspeed(&settings, kind->baud) ? errno : 0, "cfsetspeed");
	if (kind->protocol == HART)
		settings.c_cflag |= PARENB | PARODD;
	else if (kind->bits == 11)
		settings.c_cflag |= CSTOPB;

	/* A pty refuses the parity, and takes the rest. */
	if (tcsetattr(line->rig.tty, TCSANOW, &settings) && errno != EINVAL)
		fail(errno, "tcsetattr");
}

static void __attribute__((noreturn)) run_simulator(const struct line *line, int out)
{
	/* Above the driver's thread and the peers: an instrument does not wait for its host. */
	const struct sched_param urgent = { .sched_priority = 2 };
	const char *argv[MAX_INSTRUMENTS + 6] = {
		"gassim", "--control", line->rig.control, "--log", line->log,
	};
	const struct kind *kind = &line->kind;
	const char **arg = argv;

	while (*arg)
		arg++;
	for (unsigned int i = 0; i < line->count; i++)
		*arg++ = strdup(text("%s@%u,baud=%u,turnaround=%g,%s", kind->model,
				     line_address(line, i), kind->baud, kind->turnaround_ms,
				     kind->keys));

	sched_setscheduler(0, SCHED_FIFO, &urgent);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	dup2(out, STDOUT_FILENO);
	execvp(argv[0], (char **)argv);
	perror(argv[0]);
	_exit(EXIT_FAILURE);
}

struct line *line_simulate(const struct kind *kind, unsigned int count)
{
	struct line *line = line_new(kind, count);
	struct rig *rig = &line->rig;
	static unsigned int serial;
	int ready[2];

	snprintf(rig->control, sizeof(rig->control), "/tmp/bench-%d-%u", getpid(), serial++);
	snprintf(line->log, sizeof(line->log), "%s.frames", rig->control);
	must(pipe2(ready, O_CLOEXEC) ? errno : 0, "pipe");
	rig->sim = fork();
	if (!rig->sim)
		run_simulator(line, ready[1]);

	close(ready[1]);
	if (read(ready[0], rig->tty_path, sizeof(rig->tty_path) - 1) <= 0)
		fail(ECHILD, "gassim");
	close(ready[0]);
	rig->tty_path[strcspn(rig->tty_path, "\n")] = '\0';
	line_configure(line);

	return line;
}

struct line *line_open(const struct kind *kind, const char *path)
{
	struct line *line = line_new(kind, 1);
	char *tty = realpath(path, NULL);

	must(tty ? 0 : errno, path);
	snprintf(line->rig.tty_path, sizeof(line->rig.tty_path), "%s", tty);
	free(tty);
	line_configure(line);

	return line;
}

void line_attach(struct line *line)
{
	must(rig_attach(&line->rig), "attaching the line discipline");
}

void line_name(struct line *line, unsigned int first, unsigned int count)
{
	for (unsigned int i = first; i < first + count; i++)
		must(attr_write(line->rig.dir, "new_device",
				text("%s %u", line->kind.model, line_address(line, i))),
		     "new_device");
}

void line_await(struct line *line, unsigned int first, unsigned int count, const char *frequency)
{
	double give_up = now() + IDENTIFY_S;

	for (unsigned int i = first; i < first + count; i++) {
		struct iio *iio = &line->iio[i];

		while (iio_find(iio, &line->rig, line_address(line, i)) ||
		       !iio_in_state(iio, "ok")) {
			must(now() > give_up ? ETIMEDOUT : 0, "waiting for a first sample");
			pause_for(LOOK_S);
		}
	}

	for (unsigned int i = first; i < first + count; i++)
		must(attr_write(line->iio[i].dir, "sampling_frequency", frequency),
		     "sampling_frequency");
}

void line_add(struct line *line, unsigned int first, unsigned int count, const char *frequency)
{
	line_name(line, first, count);
	line_await(line, first, count, frequency);
}

void line_drive(struct line *line, const char *frequency)
{
	line_attach(line);
	line_add(line, 0, line->count, frequency);
}

void line_detach(struct line *line)
{
	for (unsigned int i = 0; i < line->count; i++)
		iio_close(&line->iio[i]);
	must(rig_detach(&line->rig), "detaching the line discipline");

	/* A reply may still be on its way. */
	pause_for(line->kind.protocol == HART ? 1 : 0.25);
	tcflush(line->rig.tty, TCIFLUSH);
}

void line_close(struct line *line)
{
	for (unsigned int i = 0; i < line->count; i++)
		iio_close(&line->iio[i]);
	rig_stop(&line->rig);
	unlink(line->log);
	free(line);
}

static unsigned int take_judged_samples(const struct iio *iio, int64_t until)
{
	unsigned int count = 0;
	struct gas_scan scan;

	while (read(iio->buffer, &scan, sizeof(scan)) == sizeof(scan))
		count += scan.gas != IIO_NOT_MEASURED && !(scan.status & STATUS_STATE) &&
			 scan.time <= until;

	return count;
}

void line_record(struct line *line)
{
	for (unsigned int i = 0; i < line->count; i++)
		if (line->iio[i].buffer < 0)
			must(iio_scan_gas(&line->iio[i], line->kind.gas), "starting the buffer");
	for (unsigned int i = 0; i < line->count; i++)
		take_judged_samples(&line->iio[i], 0);
}

struct rates line_rates(struct line *line, double seconds)
{
	struct rates rates = { .least = INFINITY };
	int64_t until = now_ns();

	for (unsigned int i = 0; i < line->count; i++) {
		double rate = take_judged_samples(&line->iio[i], until) / seconds;

		rates.least = fmin(rates.least, rate);
		rates.most = fmax(rates.most, rate);
		rates.total += rate;
	}

	return rates;
}

struct rates line_sample(struct line *line, double seconds)
{
	double start;

	line_record(line);
	start = now();
	pause_for(seconds);

	return line_rates(line, now() - start);
}
