// SPDX-License-Identifier: BSD-2-Clause
/* Many ports, full lines, and lines that are half dead. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bench.h"

#define PORTS		64
#define PORTS_S		10
/* A cost counts as linear if four times as many cost no more than this each. */
#define LINEAR		1.25
#define ROUNDS		10
#define KIB		1024
/* kfree_rcu() gathers objects for 5 s. */
#define FREEING_S	6
#define FREEING_ROUNDS	3
#define TRACING		"/sys/kernel/tracing"

static unsigned int most_on_a_line(const struct kind *kind)
{
	return kind->protocol == HART ? 15 : 32;
}

/* All of the kernel's live slab objects, with the caches that can be dropped gone. */
static double slab_kib(void)
{
	double bytes = 0;
	glob_t caches;

	/* One object pins another, and an earlier job's devices may still be going. */
	for (int i = 0; i < FREEING_ROUNDS; i++) {
		must(attr_write("/proc/sys/vm", "drop_caches", "2"), "drop_caches");
		pause_for(FREEING_S);
	}
	must(glob("/sys/kernel/slab/*", 0, NULL, &caches) ? ENOENT : 0, "/sys/kernel/slab");
	for (size_t i = 0; i < caches.gl_pathc; i++) {
		const char *cache = caches.gl_pathv[i];
		struct stat entry;

		/* A link is an alias. Inodes and dentries come of looking, and can be dropped. */
		if (lstat(cache, &entry) || S_ISLNK(entry.st_mode) ||
		    attr_number(cache, "reclaim_account"))
			continue;
		/* Objects that a CPU has set aside would count as live. */
		must(attr_write(cache, "shrink", "1"), cache);
		bytes += attr_number(cache, "slab_size") *
			 strtod(attr_text(cache, "objects"), NULL);
	}
	globfree(&caches);

	return bytes / KIB;
}

static void report_linear(double many, double few, const char *what, unsigned int count)
{
	report(many, few, AT_MOST(LINEAR * few), "%s, of %u (peer: of %u)", what, count,
	       (count + 3) / 4);
}

/* A window's edge can cost one sample. */
static void report_evenness(struct rates rates, double seconds, unsigned int count)
{
	double most = round(rates.most * seconds);

	report(round(rates.least * seconds), most, AT_LEAST(fmax(most - 1, 1)),
	       "samples, worst of %u (peer: best)", count);
}

struct ports_cost {
	double attach_ms;
	double memory_kib;
	double sample_us;
	struct rates rates;
};

static struct ports_cost run_ports(const struct kind *kind, unsigned int count)
{
	struct ports_cost cost = { .rates.least = INFINITY };
	struct line *lines[PORTS];
	int ldisc = RIG_LDISC;
	double start, cpu;

	for (unsigned int i = 0; i < count; i++)
		lines[i] = line_simulate(kind, 1);

	cost.memory_kib = -slab_kib();
	start = now();
	for (unsigned int i = 0; i < count; i++)
		must(ioctl(lines[i]->rig.tty, TIOCSETD, &ldisc) ? errno : 0, "attaching");
	cost.attach_ms = (now() - start) * 1e3 / count;
	cost.memory_kib = (cost.memory_kib + slab_kib()) / count;

	/* Attaching again changes nothing, and finds each port. */
	for (unsigned int i = 0; i < count; i++) {
		line_attach(lines[i]);
		line_name(lines[i], 0, 1);
	}
	for (unsigned int i = 0; i < count; i++) {
		line_await(lines[i], 0, 1, "1");
		line_record(lines[i]);
	}
	pause_for(PORTS_S / 2.0);

	for (unsigned int i = 0; i < count; i++)
		line_record(lines[i]);
	start = now();
	cpu = cpu_used();
	pause_for(start + PORTS_S - now());
	cpu = cpu_used() - cpu;
	for (unsigned int i = 0; i < count; i++) {
		double rate = line_rates(lines[i], PORTS_S).total;

		cost.rates.least = fmin(cost.rates.least, rate);
		cost.rates.most = fmax(cost.rates.most, rate);
		cost.rates.total += rate;
	}
	cost.sample_us = cpu * 1e6 / (cost.rates.total * PORTS_S);

	for (unsigned int i = 0; i < count; i++)
		line_close(lines[i]);

	return cost;
}

void many_ports(const struct kind *kind)
{
	struct ports_cost few = run_ports(kind, PORTS / 4), many = run_ports(kind, PORTS);

	report_evenness(many.rates, PORTS_S, PORTS);
	report_linear(many.sample_us, few.sample_us, "us of CPU a sample", PORTS);
	report_linear(many.attach_ms, few.attach_ms, "ms to attach a port", PORTS);
	report_linear(many.memory_kib, few.memory_kib, "KiB of slab a port", PORTS);
}

struct line_cost {
	double seconds;
	double sample_us;
	struct rates rates;
};

static struct line_cost run_line(const struct kind *kind, unsigned int count)
{
	double round = count * (kind->protocol == HART ? 0.7 : 0.125), cpu;
	struct line_cost cost = { .seconds = ROUNDS * round };
	struct line *line = line_simulate(kind, count);

	line_drive(line, FLAT_OUT);
	line_record(line);
	pause_for(cost.seconds / 2);
	cpu = cpu_used();
	cost.rates = line_sample(line, cost.seconds);
	cost.sample_us = (cpu_used() - cpu) * 1e6 / (cost.rates.total * cost.seconds);
	line_close(line);

	return cost;
}

void full_line(const struct kind *kind)
{
	unsigned int count = most_on_a_line(kind);
	struct line_cost few = run_line(kind, (count + 3) / 4), many = run_line(kind, count);

	report_evenness(many.rates, many.seconds, count);
	report_linear(1e3 / many.rates.total, 1e3 / few.rates.total, "ms of line a sample", count);
	report_linear(many.sample_us, few.sample_us, "us of CPU a sample", count);
}

static void trace_allocations(const char *on)
{
	must(attr_write(TRACING, "events/kmem/kmalloc/enable", on), "tracing kmalloc");
}

/* What the modules asked for, and the IIO device, which holds the driver's state. */
static double own_kib(void)
{
	FILE *trace = fopen(TRACING "/trace", "re");
	char *entry = NULL;
	double bytes = 0;
	size_t size = 0;

	if (!trace)
		fail(errno, TRACING);
	if (!strstr(attr_text(TRACING, "per_cpu/cpu0/stats"), "\noverrun: 0\n"))
		fail(EOVERFLOW, "the trace");
	while (getline(&entry, &size, trace) > 0) {
		const char *taken = strstr(entry, "bytes_alloc=");

		if (taken && (strstr(entry, " [gaslink") || strstr(entry, "=iio_device_alloc+")))
			bytes += strtod(taken + strlen("bytes_alloc="), NULL);
	}
	free(entry);
	fclose(trace);
	must(bytes ? 0 : ENODATA, "the trace");

	return bytes / KIB;
}

void instrument_memory(const struct kind *kind)
{
	unsigned int count = most_on_a_line(kind), quarter = (count + 3) / 4;
	struct line *line = line_simulate(kind, count);
	double empty, few, many;

	must(rig_sim(&line->rig, "set line fast=1"), "gassim");
	line_attach(line);
	/* Opening it so empties it. */
	close(open(TRACING "/trace", O_WRONLY | O_TRUNC | O_CLOEXEC));
	empty = slab_kib();
	trace_allocations("1");
	line_add(line, 0, quarter, "0.1");
	trace_allocations("0");
	few = (slab_kib() - empty) / quarter;
	line_add(line, quarter, count - quarter, "0.1");
	many = (slab_kib() - empty) / count;

	report(own_kib() / quarter, NO_PEER, AT_MOST(32), "KiB of our own each");
	report_linear(many, few, "KiB of all slab each", count);
}

static void kill_every_other(struct line *line)
{
	for (unsigned int i = 0; i < line->count; i += 2)
		must(rig_sim(&line->rig, "set @%u mute=1", line_address(line, i)), "gassim");
	for (unsigned int i = 0; i < line->count; i += 2)
		must(WAIT_FOR(iio_has_condition(&line->iio[i], "no_response")) ? 0 : ETIMEDOUT,
		     "waiting for a death");
}

/* The receiver's own delay is no fault of the dead, so the measure is the line before. */
void half_dead_behind_dma(const struct kind *kind)
{
	struct line *line = line_simulate(kind, most_on_a_line(kind) & ~1U);
	double seconds = 120, before;

	must(rig_sim(&line->rig, "set line receiver=dma"), "gassim");
	line_drive(line, FLAT_OUT);
	pause_for(seconds);
	before = wire_usage(kind, line->log, seconds).share;
	kill_every_other(line);
	pause_for(seconds);
	report(wire_usage(kind, line->log, seconds).share / before, NO_PEER, AT_LEAST(0.9),
	       "share behind dma, half dead over none dead");
}

/* The window opens when each dead one has had its retries. */
void half_dead(const struct kind *kind)
{
	unsigned int count = most_on_a_line(kind) & ~1U;
	struct line *line = line_simulate(kind, count);
	double peer = NO_PEER, seconds = kind->protocol == HART ? 120 : 60, ours;

	line_drive(line, FLAT_OUT);
	kill_every_other(line);
	pause_for(seconds);
	ours = wire_usage(kind, line->log, seconds).share;
	line_detach(line);

	if (kind->protocol == MODBUS) {
		peer_run(line, seconds / 5);
		peer = wire_usage(kind, line->log, seconds / 6).share;
	}
	report(ours, peer, AT_LEAST(0.9), "line time left with %u of %u offline", count / 2,
	       count);
}
