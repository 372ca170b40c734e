/* SPDX-License-Identifier: BSD-2-Clause */
/* Showing a line's frames to the caller. */
#ifndef LIBGASLINK_MONITOR_H
#define LIBGASLINK_MONITOR_H

#include "base/base.h"
#include "proto/link.h"

/* A silence this long ends what never became a frame. USB adapters pause for up to 33 ms. */
#define GL_MONITOR_GAP_MS	100
#define GL_FRAME_TEXT_SIZE	2048
#define GL_WRITE_ONE_LEN	8

/**
 * struct gl_monitor - who is watching
 * @show: the caller's function, or NULL
 * @context: its argument
 * @shown: frames shown so far
 * @lost: frames dropped since the last one
 * @last_write: a Modbus function 6 request whose reply, the same bytes, is due
 * @last_byte: when the newest byte in @modbus came
 * @crestline: finds another master's 7911 frames
 * @modbus_len: bytes in @modbus
 * @modbus: bytes of another master's Modbus traffic that are no frame yet
 */
struct gl_monitor {
	gaslink_frame_fn show;
	void *context;
	unsigned int shown;
	unsigned int lost;
	u8 last_write[GL_WRITE_ONE_LEN];
	u64 last_byte;
	struct gaslink_crestline_deframer crestline;
	size_t modbus_len;
	u8 modbus[GL_MODBUS_MAX_FRAME];
};

/* @flags are the link's GL_FRAME_*. */
void gl_monitor_show(struct gl_monitor *monitor, enum gaslink_core_protocol protocol,
		     const u8 *data, size_t len, unsigned int flags, u64 time);
void gl_monitor_sniff(struct gl_monitor *monitor, enum gaslink_core_protocol protocol, u8 byte,
		      bool bad, u64 now);
void gl_monitor_silence(struct gl_monitor *monitor, u64 now);

/* Fills @text, and adds GASLINK_FRAME_REQUEST to the frame's flags where the bytes tell. */
void gl_describe_frame(enum gaslink_core_protocol protocol, struct gaslink_frame *frame,
		       char *text);
size_t gl_7911_unpack(const u8 *data, size_t len, u8 *bytes, size_t size);

#endif /* LIBGASLINK_MONITOR_H */
