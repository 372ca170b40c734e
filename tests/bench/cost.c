// SPDX-License-Identifier: BSD-2-Clause
/* What the driver costs the machine: a request, a read of sysfs, and doing nothing. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

/* An FTDI adapter's default. Most Modbus replies then arrive whole. */
#define LUMP_MS		16
#define BATCHES		51
#define READS_A_BATCH	100
#define READERS		16
#define READER_PAUSE_S	0.02
/* It ends between two samples. */
#define TRAFFIC_S	20.7
#define IDLE_S		60

/* The fields of /proc/PID/schedstat */
enum { RUN_NS, WAIT_NS, TIMES_RUN };

static double schedstat(const char *process, int field)
{
	const char *at = attr_text(process, "schedstat");
	double value;
	char *end;

	do {
		value = strtod(at, &end);
		at = end;
	} while (field--);

	return value;
}

static double own_cpu(void)
{
	struct timespec time;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);

	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Sums a field over the kernel threads with this name, or for NULL over all. */
static double kernel_threads(const char *name, int field)
{
	glob_t processes;
	double sum = 0;

	must(glob("/proc/[0-9]*", 0, NULL, &processes) ? ENOENT : 0, "/proc");
	for (size_t i = 0; i < processes.gl_pathc; i++) {
		const char *process = processes.gl_pathv[i];

		if (!exists(text("%s/exe", process)) &&
		    (!name || !strcmp(attr_text(process, "comm"), name)))
			sum += schedstat(process, field);
	}
	globfree(&processes);

	return sum;
}

/* Received bytes pass through a kernel worker for every master, so that counts for all. */
double cpu_used(void)
{
	static double looking;
	double before = own_cpu(), used = kernel_threads(NULL, RUN_NS) / 1e9 + before - looking;

	looking += own_cpu() - before;

	return used;
}

static void cpu_with_lumps(const struct kind *kind, int lump_ms)
{
	double seconds = kind->protocol == HART ? 60 : 4, requests, start, ours, theirs;
	struct line *line = line_simulate(kind, 1);
	struct peer peer;
	int replies = 0;

	must(rig_sim(&line->rig, "set line lump=%d", lump_ms), "gassim");
	line_drive(line, FLAT_OUT);
	pause_for(1);
	ours = -cpu_used();
	requests = -rig_counter(&line->rig, "requests");
	pause_for(seconds);
	requests += rig_counter(&line->rig, "requests");
	ours = (ours + cpu_used()) / requests;
	line_detach(line);

	peer_open(&peer, line);
	peer_ask(&peer);
	theirs = -cpu_used();
	for (start = now(); now() < start + seconds;)
		replies += peer_ask(&peer);
	must(replies ? 0 : ETIMEDOUT, "the peer's requests");
	theirs = (theirs + cpu_used()) / replies;
	peer_close(&peer);
	line_close(line);

	report(ours * 1e6, theirs * 1e6, AT_MOST(theirs * 1e6), "us of CPU a request, %s",
	       lump_ms ? "in lumps" : "byte by byte");
}

void cpu_a_request(const struct kind *kind)
{
	cpu_with_lumps(kind, 0);
	if (kind->protocol == MODBUS)
		cpu_with_lumps(kind, LUMP_MS);
}

static int open_attribute(const struct iio *iio, const char *name)
{
	int fd = open(text("%s/%s", iio->dir, name), O_RDONLY | O_CLOEXEC);

	must(fd < 0 ? errno : 0, name);

	return fd;
}

static void read_attribute(int fd)
{
	char value[32];

	must(pread(fd, value, sizeof(value), 0) < 0 ? errno : 0, "reading sysfs");
}

static double time_a_read(int fd)
{
	double start = now();

	for (int i = 0; i < READS_A_BATCH; i++)
		read_attribute(fd);

	return (now() - start) / READS_A_BATCH;
}

/* The files stay open, as opening costs more than reading and would hide a difference. */
void sysfs_read(const struct kind *kind)
{
	struct line *line = line_simulate(kind, 1);
	double gas[BATCHES], name[BATCHES], plain;
	int gas_fd, name_fd;

	line_drive(line, "1");
	gas_fd = open_attribute(line->iio, iio_name(line->iio, kind->gas, "raw"));
	name_fd = open_attribute(line->iio, "name");
	for (int i = 0; i < BATCHES; i++) {
		gas[i] = time_a_read(gas_fd) * 1e6;
		name[i] = time_a_read(name_fd) * 1e6;
	}

	plain = percentile(name, BATCHES, 50);
	report(percentile(gas, BATCHES, 50), plain, AT_MOST(1.5 * plain),
	       "us a read of gas (peer: of name)");
}

static atomic_bool readers_done;

static void *reader(void *context)
{
	const struct line *line = context;
	int fd = open_attribute(line->iio, iio_name(line->iio, line->kind.gas, "raw"));

	while (!readers_done) {
		read_attribute(fd);
		pause_for(READER_PAUSE_S);
	}

	return NULL;
}

/* The slow requests come at uneven times, so the line is compared with a twin of the same age. */
void sysfs_readers(const struct kind *kind)
{
	struct line *twins[] = { line_simulate(kind, 1), line_simulate(kind, 1) };
	pthread_t threads[READERS];
	double requests[2];

	for (int i = 0; i < 2; i++) {
		line_attach(twins[i]);
		line_name(twins[i], 0, 1);
	}
	line_await(twins[0], 0, 1, "1");
	line_await(twins[1], 0, 1, "1");

	for (int i = 0; i < READERS; i++)
		must(pthread_create(&threads[i], NULL, reader, twins[0]), "starting a reader");
	pause_for(TRAFFIC_S);
	readers_done = true;
	for (int i = 0; i < READERS; i++)
		pthread_join(threads[i], NULL);
	for (int i = 0; i < 2; i++)
		requests[i] = rig_get(&twins[i]->rig, "line requests");

	report(requests[0], requests[1], AT_MOST(requests[1]), "requests, %d readers (peer: none)",
	       READERS);
}

static void report_wake_ups(const struct line *line, const char *when)
{
	double before;

	pause_for(1);
	before = kernel_threads(line->rig.name, TIMES_RUN);
	must(before ? 0 : ESRCH, "the port's thread");
	pause_for(IDLE_S);
	report(kernel_threads(line->rig.name, TIMES_RUN) - before, NO_PEER, AT_MOST(0),
	       "wake-ups in %d s, %s", IDLE_S, when);
}

void idle_port(const struct kind *kind)
{
	struct line *line = line_simulate(kind, 1);

	line_attach(line);
	report_wake_ups(line, "before it is added");
	line_add(line, 0, 1, "1");
	must(attr_write(line->rig.dir, "delete_device", kind->model), "delete_device");
	report_wake_ups(line, "after it is deleted");
}
