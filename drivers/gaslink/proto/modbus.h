/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Modbus RTU frames, as a master sees them. */
#ifndef GASLINK_PROTO_MODBUS_H
#define GASLINK_PROTO_MODBUS_H

#include "xfer.h"

#define GL_MODBUS_MAX_FRAME	256
#define GL_MODBUS_MAX_ADDRESS	247
/* The standard reserves those above 247, but some sensors answer there. */
#define GL_MODBUS_LAST_RESERVED	254
#define GL_MODBUS_MAX_READ_WORDS 125

#define GL_MODBUS_READ		3
#define GL_MODBUS_READ_INPUT	4
#define GL_MODBUS_WRITE_ONE	6
#define GL_MODBUS_WRITE		16
#define GL_MODBUS_EXCEPTION	BIT(7)

/* Exception codes */
#define GL_MODBUS_BAD_ADDRESS	2
#define GL_MODBUS_BUSY		6

/**
 * struct gaslink_modbus_deframer - finds the reply to one request in a stream
 * @len: bytes in @buf
 * @frame_len: length of the reply at the start of @buf, once it is complete
 * @buf: the bytes that may still turn out to begin the reply
 *
 * Initialise to all zeros. The end of a frame is found by its length and CRC,
 * because USB adapters and UART FIFOs hide the silences between frames.
 */
struct gaslink_modbus_deframer {
	u16 len;
	u16 frame_len;
	u8 buf[GL_MODBUS_MAX_FRAME];
};

u16 gaslink_modbus_crc(const u8 *buf, size_t len);
bool gaslink_modbus_valid(const struct gaslink_xfer *xfer);
size_t gaslink_modbus_encode(const struct gaslink_xfer *xfer, u8 *buf);
size_t gaslink_modbus_reply_len(const struct gaslink_xfer *xfer);
enum gaslink_core_push gaslink_modbus_push(struct gaslink_modbus_deframer *d,
					   const struct gaslink_xfer *xfer, u8 byte, bool bad);

#endif /* GASLINK_PROTO_MODBUS_H */
