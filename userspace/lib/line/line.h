/* SPDX-License-Identifier: BSD-2-Clause */
/* A serial line, and the two ways to it: a plain tty, or a port of the driver. */
#ifndef LIBGASLINK_LINE_H
#define LIBGASLINK_LINE_H

#include <linux/gaslink.h>
#include <pthread.h>
#include <stdatomic.h>

#include "meter/schedule.h"
#include "monitor.h"
#include "uart.h"

#define GL_PATH_SIZE	256
#define GL_FORMAT_SIZE	sizeof("8N1")

/* A speed or a parity of 0 leaves it to the model. */
struct gl_options {
	struct gaslink_wire wire;
	enum gaslink_core_protocol protocol;
	double wait;
	bool rts;
	bool rs485;
	bool carrier;
	bool secondary;
	bool readonly;
};

/**
 * struct gl_transport - a way to a line
 * @use: from now on speak @protocol, on a plain tty at @wire
 * @exchange: gives the link's result without a message, or else fails with one
 * @hold: keep others from the instrument at @address; NULL if there are no others
 * @release: end that
 * @monitor: begin to collect frames; may be NULL
 * @listen: pass on what has come, after waiting for up to @timeout_ms
 */
struct gl_transport {
	int (*use)(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		   const struct gaslink_wire *wire);
	int (*exchange)(struct gaslink_line *line, struct gaslink_xfer *xfer);
	int (*hold)(struct gaslink_line *line, u8 address);
	void (*release)(struct gaslink_line *line);
	int (*monitor)(struct gaslink_line *line);
	int (*listen)(struct gaslink_line *line, int timeout_ms);
};

struct gaslink_line {
	const struct gl_transport *transport;
	unsigned int users;
	int fd;				/* -1 once it was given up */
	char path[GL_PATH_SIZE];
	struct gl_options options;
	enum gaslink_core_protocol protocol;
	struct gaslink_wire wire;	/* as it is now */
	struct gl_monitor monitor;
	atomic_bool cancelled;
	u64 polled;			/* time that the library's meters have had it */

	/* For watched instruments that the driver does not poll */
	struct gaslink_schedule schedule;
	pthread_t thread;
	bool threaded;			/* that thread has the line */
	atomic_bool pausing;

	/* A plain tty's */
	struct gaslink_link link;
	struct gl_uart uart;
	u8 marks;			/* bytes seen of a PARMRK escape */
};

/* Did the exchange fail on the wire, with the line itself in order? */
static inline bool gl_is_link_error(int ret)
{
	return ret == -EBADMSG || ret == -EBUSY || ret == -ECOMM || ret == -EPROTO ||
	       ret == -ETIME || ret == -ETIMEDOUT;
}

/* bus.c */
int gl_bus_find_line(const char *target, char *path, size_t size);
int gl_bus_find(const char *target, const char *model, int address,
		struct gaslink_record **chain, const struct gaslink_record **found);
unsigned int gl_bus_alarms(const char *path, unsigned int address);
int gl_bus_check_tty(const char *path);

/* options.c */
const char *gl_protocol_name(enum gaslink_core_protocol protocol);
int gl_parse_protocol(const char *text, enum gaslink_core_protocol *protocol);
int gl_parse_format(const char *text, struct gaslink_wire *wire);
int gl_parse_options(const char *text, struct gl_options *options);
/* Gives @name, such as "8N1". */
const char *gl_format_name(const struct gaslink_wire *wire, char name[GL_FORMAT_SIZE]);

/* tty.c and port.c */
extern const struct gl_transport gl_tty, gl_port;

int gl_tty_open(struct gaslink_line *line);
int gl_tty_configure(struct gaslink_line *line, const struct gl_options *options);
int gl_port_open(struct gaslink_line *line);
int gl_port_sample(struct gaslink_line *line, u8 address, u64 after, u32 channels,
		   struct gaslink_ioc_sample *sample);
int gl_port_watch(struct gaslink_line *line, u8 address);

/* line.c */
struct gaslink_wire gl_line_wire(const struct gaslink_line *line, const struct gaslink_wire *usual);
int gl_line_use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		const struct gaslink_wire *usual);
void gl_line_claim(struct gaslink_line *line);
void gl_line_give_up(struct gaslink_line *line);

#endif /* LIBGASLINK_LINE_H */
