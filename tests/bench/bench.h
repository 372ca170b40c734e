/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The benchmark. Each job is a process of its own, so whatever cannot be set up
 * ends that job with a message, and its simulators go with it.
 */
#ifndef BENCH_H
#define BENCH_H

#include <math.h>

#include <modbus/modbus.h>

#include "../selftests/rig/rig.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define MAX_INSTRUMENTS	64
#define FLAT_OUT	"1000"

/* main.c */

/* The guest's clock counts instructions and skips idle time, so long windows are cheap. */
extern bool counted;

struct target {
	double least;
	double most;
};

#define BETWEEN(least, most)	((struct target) { least, most })
#define AT_LEAST(least)		BETWEEN(least, INFINITY)
#define AT_MOST(most)		BETWEEN(-INFINITY, most)
#define NO_TARGET		BETWEEN(-INFINITY, INFINITY)
#define NO_PEER			NAN

void report(double ours, double peer, struct target target, const char *format, ...)
	RIG_PRINTF(4, 5);
/* End the job; the second only unless @error is 0. */
void __attribute__((noreturn)) fail(int error, const char *what);
void must(int error, const char *what);
/* Seconds of CLOCK_MONOTONIC, as in gassim's log. */
double now(void);
void pause_for(double seconds);
/* Sorts @values. */
double percentile(double *values, size_t count, double percent);

/* line.c */

enum protocol { MODBUS, HART, CRESTLINE };

/**
 * struct kind - an instrument and its line
 * @model: for gassim and new_device
 * @keys: more of gassim's keys
 * @gas: the label of its gas channel
 * @protocol: what it speaks
 * @baud: bit/s
 * @bits: in a character
 * @turnaround_ms: from request to reply
 * @silence_ms: that must follow a reply
 * @gas_register: what libmodbus reads
 * @gas_words: and how much of it
 */
struct kind {
	const char *model;
	const char *keys;
	const char *gas;
	enum protocol protocol;
	unsigned int baud;
	unsigned int bits;
	double turnaround_ms;
	double silence_ms;
	int gas_register;
	int gas_words;
};

extern const struct kind ir700, bright, bright_single, xgardiq, crestline;

/**
 * struct line - instruments of one kind
 * @kind: which
 * @count: how many
 * @rig: the tty, the simulator and the port
 * @log: the simulator's frames
 * @iio: the instruments' devices, while the driver has the line
 */
struct line {
	struct kind kind;
	unsigned int count;
	struct rig rig;
	char log[RIG_PATH];
	struct iio iio[MAX_INSTRUMENTS];
};

/* Judged gas samples a second: of the worst and best served instruments, and of all. */
struct rates {
	double least;
	double most;
	double total;
};

/* A pty with a paced simulator at its far end. */
struct line *line_simulate(const struct kind *kind, unsigned int count);
/* A tty whose simulator is outside the guest. */
struct line *line_open(const struct kind *kind, const char *path);
unsigned int line_address(const struct line *line, unsigned int index);
/* Hands the line to the driver. */
void line_attach(struct line *line);
/* Has the driver poll these instruments; waits until each is measuring; or both. */
void line_name(struct line *line, unsigned int first, unsigned int count);
void line_await(struct line *line, unsigned int first, unsigned int count, const char *frequency);
void line_add(struct line *line, unsigned int first, unsigned int count, const char *frequency);
/* Attaches, and adds all instruments. */
void line_drive(struct line *line, const char *frequency);
/* Takes the line back, for a peer. */
void line_detach(struct line *line);
void line_close(struct line *line);
/* Starts the buffers, and later counts what is in them. */
void line_record(struct line *line);
struct rates line_rates(struct line *line, double seconds);
/* Both, @seconds apart. */
struct rates line_sample(struct line *line, double seconds);

/* frames.c: what the simulator saw */

/**
 * struct exchange - a request that was answered
 * @request_len: in bytes
 * @reply_len: likewise
 * @request_end: when its last stop bit ended
 * @reply_end: likewise
 */
struct exchange {
	unsigned int request_len;
	unsigned int reply_len;
	double request_end;
	double reply_end;
};

struct exchanges {
	struct exchange *at;
	size_t count;
};

/**
 * struct usage - of a wire
 * @share: the time that the answered exchanges need, over the time that passed
 * @short_silences: the part of them that began too soon
 */
struct usage {
	double share;
	double short_silences;
};

struct exchanges read_exchanges(const char *log);
/* Over the last @seconds of a log. */
struct usage wire_usage(const struct kind *kind, const char *log, double seconds);

/* peers.c: libmodbus, and a plain blocking loop for the other protocols */

#define HART_ADDRESS_LEN	5

struct peer {
	const struct line *line;
	modbus_t *modbus;
	int tty;
	uint8_t hart_address[HART_ADDRESS_LEN];
	unsigned int next;
};

void peer_open(struct peer *peer, const struct line *line);
/* Asks the next instrument for its gas. True as soon as a valid reply has come. */
bool peer_ask(struct peer *peer);
void peer_close(struct peer *peer);
/* All three, for @seconds. Returns the replies a second. */
double peer_run(const struct line *line, double seconds);

/* cost.c */

/* Seconds of CPU so far of all kernel threads and this process, and so not of the simulators. */
double cpu_used(void);

/* The jobs */

void wire_on_pty(const struct kind *kind);
void wire_on_uart(const struct kind *kind);
void wire_on_uart_report(const struct kind *kind);
void gas_samples(const struct kind *kind);
void behind_receivers(const struct kind *kind);
void eight_brights(const struct kind *kind);
void cpu_a_request(const struct kind *kind);
void sysfs_read(const struct kind *kind);
void sysfs_readers(const struct kind *kind);
void modbus_server(const struct kind *kind);
void idle_port(const struct kind *kind);
void alarm_delay(const struct kind *kind);
void many_ports(const struct kind *kind);
void full_line(const struct kind *kind);
void instrument_memory(const struct kind *kind);
void half_dead(const struct kind *kind);
void half_dead_behind_dma(const struct kind *kind);

#endif
