/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A test rig: a pty with the line discipline on one end and gassim on the other,
 * and ways to look at the result. It does not depend on the kselftest harness.
 *
 * Unless a comment says otherwise, an int is 0 or an errno, which is positive.
 */
#ifndef RIG_H
#define RIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#define RIG_PRINTF(text, first)	__attribute__((format(printf, text, first)))

#define RIG_LDISC	29
#define RIG_SPEED	115200
#define RIG_PATH	256
#define RIG_BUS		"/sys/bus/gaslink/devices"
/* Only a failing test waits this long, so it can suit the slowest machine. */
#define RIG_PATIENCE_MS	40000

/* attr.c: time, and sysfs attributes */

/* CLOCK_BOOTTIME, as in the ioctls. */
int64_t now_ns(void);
int64_t now_ms(void);
/* Sleeps a moment; false once @deadline has passed. */
bool nap_until(int64_t deadline);
/* The events of @fd, or 0 if none came within the patience. */
int wait_fd(int fd, short events);

/* True as soon as @condition is; false if it never was within the patience. */
#define WAIT_FOR(condition) ({						\
	int64_t deadline__ = now_ms() + RIG_PATIENCE_MS;		\
	bool met__;							\
									\
	do {								\
		met__ = (condition);					\
	} while (!met__ && nap_until(deadline__));			\
	met__;								\
})

/* This text and attr_text()'s last until the thread has made 15 more. */
const char *text(const char *format, ...) RIG_PRINTF(1, 2);
/* Without the newline, or "<the error>". */
const char *attr_text(const char *dir, const char *name);
/* NaN if it cannot be read. */
double attr_number(const char *dir, const char *name);
/* What reading it fails with. */
int attr_error(const char *dir, const char *name);
int attr_write(const char *dir, const char *name, const char *value);
bool exists(const char *path);
/* The first path that fits, or NULL. It lasts as text() does. */
const char *find_path(const char *pattern);
bool has_word(const char *words, const char *word);

/* line.c: the pty, gassim and the port */

/**
 * struct rig - one line
 * @sim: gassim's process, or 0
 * @control: its control socket
 * @far: without gassim, the instrument's end of the pty
 * @tty: the driver's end
 * @tty_path: such as /dev/pts/3
 * @name: of the port, such as gaslink0
 * @dir: the port in sysfs
 * @node: its character device
 */
struct rig {
	pid_t sim;
	char control[64];
	int far;
	int tty;
	char tty_path[RIG_PATH];
	char name[32];
	char dir[RIG_PATH];
	char node[RIG_PATH];
};

/* Why the tests cannot run here, or NULL. */
const char *rig_lacks(void);
/* Opens @tty_path, which must not be a link, raw at RIG_SPEED. */
int rig_open_tty(struct rig *rig);
/* A raw pty at RIG_SPEED, 8N1, whose far end is the caller's to play. Not attached. */
int rig_open_pty(struct rig *rig);
/* The same with "gassim --fast" from PATH there, playing such as "ir700@1 gas=800". */
int rig_open_sim(struct rig *rig, const char *instrument);
/* Either, attached: with gassim, or for NULL without. */
int rig_start(struct rig *rig, const char *instrument);
void rig_stop(struct rig *rig);

int rig_attach(struct rig *rig);
int rig_detach(struct rig *rig);
/* Closes the far end, as when an adapter is pulled out. */
void rig_hang_up(struct rig *rig);

/* Has gassim play one more instrument. */
int rig_play(struct rig *rig, const char *instrument);
/* Runs control commands. A refusal is printed, and gives EINVAL. */
int rig_sim(struct rig *rig, const char *format, ...) RIG_PRINTF(2, 3);
/* One key, as in rig_get(rig, "ir700 requests"), or NaN. */
double rig_get(struct rig *rig, const char *key);
/* One of the port's statistics, or NaN. */
double rig_counter(const struct rig *rig, const char *name);

/* iio.c: an instrument's IIO device, with its channels by label */

#define IIO_MAX_CHANNELS	24
#define IIO_NOT_MEASURED	INT32_MIN

/* The channel labelled "status" */
#define STATUS_STATE		0xff
#define STATUS_ALARM1		0x100
#define STATUS_ALARM2		0x200

/**
 * struct iio - an IIO device
 * @dir: in sysfs
 * @node: its character device
 * @id: such as iio:device0
 * @count: of @channels
 * @channels: all that have a label; a stem is such as in_temp3
 * @buffer: the open @node, or -1
 * @events: the event queue, or -1
 */
struct iio {
	char dir[RIG_PATH];
	char node[RIG_PATH];
	char id[32];
	unsigned int count;
	struct {
		char label[32];
		char stem[64];
	} channels[IIO_MAX_CHANNELS];
	int buffer;
	int events;
};

/* What iio_scan_gas() puts in the buffer */
struct gas_scan {
	int32_t gas;
	int32_t status;
	int64_t time;
};

/* ENODEV unless the instrument at @address has a whole IIO device now. */
int iio_find(struct iio *iio, const struct rig *rig, unsigned int address);
/* Adds the instrument, waits for its IIO device and has it sampled at 10 Hz. */
int iio_add(struct iio *iio, const struct rig *rig, const char *model, unsigned int address);
void iio_close(struct iio *iio);

/* The stem of this label's attributes, or "none". */
const char *iio_stem(const struct iio *iio, const char *label);
/* The name of one of them, as in iio_name(iio, "gas", "raw"). It lasts as text() does. */
const char *iio_name(const struct iio *iio, const char *label, const char *suffix);
/* Raw times scale, or NaN. */
double iio_value(const struct iio *iio, const char *label);
/* It reads @value, to a millionth. */
bool iio_reads(const struct iio *iio, const char *label, double value);
int iio_error(const struct iio *iio, const char *label);
bool iio_in_state(const struct iio *iio, const char *state);
bool iio_has_condition(const struct iio *iio, const char *condition);

/* Opens @buffer and @events, both non-blocking and stamped by CLOCK_BOOTTIME. */
int iio_open(struct iio *iio);
int iio_select(const struct iio *iio, const char *label);
/* Starts the buffer with the selected channels. */
int iio_start(struct iio *iio);
/* Starts it with the makings of a struct gas_scan. */
int iio_scan_gas(struct iio *iio, const char *label);
/* Waits for the next scan. */
int iio_next_scan(const struct iio *iio, void *scan, size_t size);
/* Takes the next event, as in "alarm1 rising", or gives "none". It does not wait. */
const char *iio_next_event(const struct iio *iio);

/* klog.c: the kernel's log */

/* Returns a descriptor that is past all the lines so far, or -1. */
int klog_open(void);
/* Counts the new lines that name @device or a child of it, and copies the last. */
unsigned int klog_take(int klog, const char *device, char *last, size_t size);

#endif
