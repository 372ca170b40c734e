/* SPDX-License-Identifier: BSD-2-Clause */
/* A serial line, and the two ways to it: a plain tty, or a port of the driver. */
#ifndef LIBGASLINK_LINE_H
#define LIBGASLINK_LINE_H

#include <signal.h>

#include "monitor.h"
#include "proto/link.h"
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
	bool secondary;
	bool readonly;
};

/**
 * struct gl_transport - a way to a line
 * @use: from now on speak @protocol, on a plain tty at @wire
 * @exchange: gives the link's result without a message, or else fails with one
 * @hold: keep others from the instrument at @address; NULL if there are no others
 * @release: end that
 * @watch: begin to collect frames; may be NULL
 * @listen: pass on what has come, after waiting for up to @timeout_ms
 */
struct gl_transport {
	int (*use)(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		   const struct gaslink_wire *wire);
	int (*exchange)(struct gaslink_line *line, struct gaslink_xfer *xfer);
	int (*hold)(struct gaslink_line *line, u8 address);
	void (*release)(struct gaslink_line *line);
	int (*watch)(struct gaslink_line *line);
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

	/* A plain tty's */
	struct gaslink_link link;
	struct gl_uart uart;
	u8 marks;			/* bytes seen of a PARMRK escape */
};

extern const struct gl_transport gl_tty, gl_port;

int gl_tty_open(struct gaslink_line *line);
int gl_tty_configure(struct gaslink_line *line, const struct gl_options *options);
int gl_port_open(struct gaslink_line *line);

struct gaslink_wire gl_line_wire(const struct gaslink_line *line, const struct gaslink_wire *usual);
int gl_line_use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		const struct gaslink_wire *usual);
void gl_line_give_up(struct gaslink_line *line);

const char *gl_protocol_name(enum gaslink_core_protocol protocol);
int gl_parse_protocol(const char *text, enum gaslink_core_protocol *protocol);
int gl_parse_format(const char *text, struct gaslink_wire *wire);
/* Gives @name, such as "8N1". */
const char *gl_format_name(const struct gaslink_wire *wire, char name[GL_FORMAT_SIZE]);

/* The driver's clock: nanoseconds of CLOCK_BOOTTIME. */
u64 gl_now(void);
/* A signal ends it early. */
void gl_sleep_until(u64 time);
void gl_block_signals(sigset_t *previous);
void gl_restore_signals(const sigset_t *previous);

#endif /* LIBGASLINK_LINE_H */
