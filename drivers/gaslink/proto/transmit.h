/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Sending one frame, with RTS around it. */
#ifndef GASLINK_PROTO_TRANSMIT_H
#define GASLINK_PROTO_TRANSMIT_H

#include "xfer.h"

/**
 * struct gaslink_transmitter - a UART and a clock; each hook gets the caller's context
 * @now: the time
 * @sleep_until: returns 0, or an error to abort the frame
 * @write: passes all of the bytes to the UART's driver; returns 0 or an error
 * @started: waits, up to @until, for the UART to take the first of the @count
 *	bytes last written. Returns when it did, or 0 if that is not known.
 * @drain: waits until the UART's driver has sent all bytes
 * @set_rts: returns 0 or an error
 */
struct gaslink_transmitter {
	u64 (*now)(void *context);
	int (*sleep_until)(void *context, u64 time);
	int (*write)(void *context, const u8 *bytes, size_t count);
	u64 (*started)(void *context, size_t count, u64 until);
	void (*drain)(void *context);
	int (*set_rts)(void *context, bool raised);
};

/* Raise RTS for the frame. */
#define GL_TRANSMIT_KEYED	BIT(0)
/* Leave one bit time idle after each character, to emulate a second stop bit. */
#define GL_TRANSMIT_SPACED	BIT(1)
/* The UART is behind USB. */
#define GL_TRANSMIT_USB		BIT(2)

int gaslink_transmit(const struct gaslink_transmitter *t, void *context,
		     const struct gaslink_wire *wire, unsigned int flags, const u8 *frame,
		     size_t len);

#endif /* GASLINK_PROTO_TRANSMIT_H */
