/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A test rig: a pty with the line discipline on one end and gassim on the other,
 * and ways to look at the result. It does not depend on the kselftest harness.
 *
 * Unless a comment says otherwise, an int result is 0 or a positive errno.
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
/* The time-out of every wait. Only a failing test waits this long, so it can be generous. */
#define RIG_PATIENCE_MS	40000

/* attr.c: time, and sysfs attributes */

/* CLOCK_BOOTTIME, as in the ioctls. */
int64_t now_ns(void);
int64_t now_ms(void);
/* Sleeps briefly. Returns false once @deadline has passed. */
bool nap_until(int64_t deadline);
/* Returns the poll() events of @fd, or 0 after RIG_PATIENCE_MS. */
int wait_fd(int fd, short events);

/* True as soon as @condition is true; false after RIG_PATIENCE_MS. */
#define WAIT_FOR(condition) ({						\
	int64_t deadline__ = now_ms() + RIG_PATIENCE_MS;		\
	bool met__;							\
									\
	do {								\
		met__ = (condition);					\
	} while (!met__ && nap_until(deadline__));			\
	met__;								\
})

/* Formats a string. Its result and attr_text()'s are valid for 15 more calls in the thread. */
const char *text(const char *format, ...) RIG_PRINTF(1, 2);
/* Returns an attribute without its newline, or the error's text in angle brackets. */
const char *attr_text(const char *dir, const char *name);
/* Returns NaN if the attribute cannot be read. */
double attr_number(const char *dir, const char *name);
/* Returns the errno of reading the attribute, or 0. */
int attr_error(const char *dir, const char *name);
int attr_write(const char *dir, const char *name, const char *value);
bool exists(const char *path);
/* Returns the first path that matches, or NULL. The result is valid as long as text()'s. */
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
/*
 * Opens a raw pty at RIG_SPEED, 8N1, not attached. The caller acts as the
 * instrument on rig->far.
 */
int rig_open_pty(struct rig *rig);
/* The same, with "gassim --fast" from PATH simulating @instrument, such as "ir700@1 gas=800". */
int rig_open_sim(struct rig *rig, const char *instrument);
/* Opens a pty and attaches it: with gassim, or without if @instrument is NULL. */
int rig_start(struct rig *rig, const char *instrument);
void rig_stop(struct rig *rig);

int rig_attach(struct rig *rig);
int rig_detach(struct rig *rig);
/* Closes the far end, as when an adapter is pulled out. */
void rig_hang_up(struct rig *rig);

/* Adds another instrument to gassim. */
int rig_play(struct rig *rig, const char *instrument);
/* Runs control commands. A refusal is printed, and gives EINVAL. */
int rig_sim(struct rig *rig, const char *format, ...) RIG_PRINTF(2, 3);
/* Returns a gassim key, as in rig_get(rig, "ir700 requests"), or NaN. */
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
 * @channels: the channels that have a label; a stem is an attribute prefix, such as
 *	in_temp3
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

/* Fails with ENODEV unless the instrument at @address has a fully registered IIO device. */
int iio_find(struct iio *iio, const struct rig *rig, unsigned int address);
/* Adds the instrument, waits for its IIO device and has it sampled at 10 Hz. */
int iio_add(struct iio *iio, const struct rig *rig, const char *model, unsigned int address);
void iio_close(struct iio *iio);

/* The stem of this label's attributes, or "none". */
const char *iio_stem(const struct iio *iio, const char *label);
/* An attribute's name, as in iio_name(iio, "gas", "raw"). Valid as long as text()'s result. */
const char *iio_name(const struct iio *iio, const char *label, const char *suffix);
/* Raw times scale, or NaN. */
double iio_value(const struct iio *iio, const char *label);
/* Returns whether the channel reads @value, to within a millionth. */
bool iio_reads(const struct iio *iio, const char *label, double value);
int iio_error(const struct iio *iio, const char *label);
bool iio_in_state(const struct iio *iio, const char *state);
bool iio_has_condition(const struct iio *iio, const char *condition);

/* Opens @buffer and @events, both non-blocking and stamped by CLOCK_BOOTTIME. */
int iio_open(struct iio *iio);
int iio_select(const struct iio *iio, const char *label);
/* Starts the buffer with the selected channels. */
int iio_start(struct iio *iio);
/* Starts the buffer with the channels of a struct gas_scan. */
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
