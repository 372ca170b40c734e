/* SPDX-License-Identifier: BSD-2-Clause */
/* A serial line, which is either a plain tty or a port of the driver. */
#ifndef LIBGASLINK_LINE_H
#define LIBGASLINK_LINE_H

#include <linux/gaslink.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/base.h"
#include "meter/schedule.h"
#include "proto/link.h"
#include "uart.h"

#define GL_PATH_SIZE	256
#define GL_FORMAT_SIZE	sizeof("8N1")
/* A silence this long ends an incomplete frame. USB adapters pause for up to 33 ms. */
#define GL_MONITOR_GAP_MS	100
#define GL_FRAME_TEXT_SIZE	2048
#define GL_WRITE_ONE_LEN	8

/* The state of gaslink_monitor(). */
struct gl_monitor {
	gaslink_frame_fn show;		/* the caller's function, or NULL */
	void *context;
	unsigned int shown;		/* frames shown so far */
	unsigned int lost;		/* frames dropped since the last one */
	u8 last_write[GL_WRITE_ONE_LEN];	/* a request whose echo is due */
	u64 last_byte;			/* when the newest byte in @modbus came */
	struct gaslink_crestline_deframer crestline;	/* for another master's frames */
	size_t modbus_len;
	u8 modbus[GL_MODBUS_MAX_FRAME];	/* another master's bytes that are not yet a frame */
};

/* A speed or a parity of 0 leaves it to the model. */
struct gl_options {
	struct gaslink_wire wire;
	enum gaslink_core_protocol protocol;
	double wait;
	bool rts;
	bool rs485;
	enum gaslink_carrier_detect carrier;
	bool secondary;
	bool readonly;
};

/**
 * struct gl_transport - the operations of a plain tty or a port
 * @use: from now on speak @protocol, on a plain tty at @wire
 * @exchange: gives the link's result without a message, or else fails with one
 * @listen: pass on what has come, after waiting for up to @timeout_ms
 */
struct gl_transport {
	int (*use)(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		   const struct gaslink_wire *wire);
	int (*exchange)(struct gaslink_line *line, struct gaslink_xfer *xfer);
	int (*listen)(struct gaslink_line *line, int timeout_ms);
};

struct gaslink_line {
	const struct gl_transport *transport;
	unsigned int users;
	int fd;				/* -1 after gl_line_give_up() */
	char path[GL_PATH_SIZE];
	struct gl_options options;
	enum gaslink_core_protocol protocol;
	struct gaslink_wire wire;	/* as it is now */
	struct gl_monitor monitor;
	bool watched;			/* gaslink_line_watch() has succeeded */
	atomic_bool cancelled;
	u64 polled;			/* line time used by the library's polls */

	/* For watched instruments that the driver does not poll */
	struct gaslink_schedule schedule;
	pthread_t thread;
	bool threaded;			/* that thread is using the line */
	atomic_bool pausing;

	/* Only for a plain tty */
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

/* monitor.c: @flags are the link's GL_FRAME_*. */
void gl_monitor_show(struct gl_monitor *monitor, enum gaslink_core_protocol protocol,
		     const u8 *data, size_t len, unsigned int flags, u64 time);
void gl_monitor_sniff(struct gl_monitor *monitor, enum gaslink_core_protocol protocol, u8 byte,
		      bool bad, u64 now);
void gl_monitor_silence(struct gl_monitor *monitor, u64 now);

/* frame.c: fills @text, and adds GASLINK_FRAME_REQUEST to the flags where the bytes tell. */
void gl_describe_frame(enum gaslink_core_protocol protocol, struct gaslink_frame *frame,
		       char *text);
size_t gl_7911_unpack(const u8 *data, size_t len, u8 *bytes, size_t size);

/* tty.c and port.c */
extern const struct gl_transport gl_tty, gl_port;

int gl_tty_open(struct gaslink_line *line);
int gl_tty_configure(struct gaslink_line *line, const struct gl_options *options);
void gl_tty_await_late_replies(struct gaslink_line *line);
int gl_port_open(struct gaslink_line *line);
int gl_port_hold(struct gaslink_line *line, u8 address);
void gl_port_release(struct gaslink_line *line);
int gl_port_monitor(struct gaslink_line *line);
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
