/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Frames of the Crestline 7911 bench. */
#ifndef GASLINK_PROTO_CRESTLINE_H
#define GASLINK_PROTO_CRESTLINE_H

#include "xfer.h"

/* STX, command, data, status, checksum */
#define GL_7911_MAX_FRAME	(2 + GASLINK_XFER_MAX_REPLY + 2 + 2)

#define GL_7911_NAK		0x15
#define GL_7911_RESET		0x30
#define GL_7911_GAS		0x31
#define GL_7911_ENVIRONMENT	0x32
#define GL_7911_RAW2		0x34
#define GL_7911_ZERO		0x35
#define GL_7911_SPAN		0x36
#define GL_7911_READ_BLOCK	0x3a
#define GL_7911_BENCH_DATA	0x3d
#define GL_7911_SERVICE		0x3e
#define GL_7911_SET_OUTPUTS	0x41
#define GL_7911_SET_INTERLOCK	0x45
#define GL_7911_GET_OUTPUTS	0x46
#define GL_7911_ID		0x48
#define GL_7911_EXTENDED	0x4b

#define GL_7911_TAG(byte)	((byte) >> 4)

/* Status byte */
#define GL_7911_BAD_CHECKSUM	BIT(3)

/**
 * struct gaslink_crestline_frame - the fields of a frame
 * @command: the command byte, or GL_7911_NAK
 * @reply: it has a status, which no request has
 * @status: the status byte
 * @len: bytes in @data
 * @data: points into the frame
 */
struct gaslink_crestline_frame {
	u8 command;
	bool reply;
	u8 status;
	u16 len;
	const u8 *data;
};

/**
 * struct gaslink_crestline_deframer - finds frames in a stream; initialise to all zeros
 * @len: bytes in @buf
 * @bad: a character of this frame had an error
 * @complete: @buf holds a frame, until the next byte
 * @buf: the frame from its STX on
 */
struct gaslink_crestline_deframer {
	u16 len;
	bool bad;
	bool complete;
	u8 buf[GL_7911_MAX_FRAME];
};

size_t gaslink_crestline_encode(const struct gaslink_xfer *xfer, u8 *buf);
enum gaslink_core_push gaslink_crestline_push(struct gaslink_crestline_deframer *d,
					      u8 byte, bool bad);
void gaslink_crestline_parse(const u8 *buf, size_t len, struct gaslink_crestline_frame *frame);

u32 gaslink_crestline_timeout_ms(u8 command);
u8 gaslink_crestline_printed(u8 command);
bool gaslink_crestline_answers(u8 command, u8 echoed);
bool gaslink_crestline_fits(const struct gaslink_xfer *xfer,
			    const struct gaslink_crestline_frame *frame);

void gaslink_crestline_put(struct gaslink_xfer *xfer, u32 value, unsigned int bits);
u32 gaslink_crestline_get(const u8 **pos, unsigned int bits);

#endif /* GASLINK_PROTO_CRESTLINE_H */
