/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The interface between the link and its three protocols. */
#ifndef GASLINK_PROTO_LINK_OPS_H
#define GASLINK_PROTO_LINK_OPS_H

#include "link.h"

/**
 * struct gaslink_link_ops - a protocol's part of the link
 * @tries: the number of tries for a read, including the first
 * @char_bits: the minimum bits per character; a pty does not keep the parity setting
 * @max_reply: the maximum length of a reply on the wire
 * @shared_errors: the most severe enum gaslink_byte_error that is ignored in a valid frame,
 *	if a USB adapter may have copied the flag from junk in the same packet
 * @access_timeout_ms: how long other traffic may delay a request before it fails
 * @reset: initialise the protocol's state
 * @valid: can this request be sent?
 * @key: equal for requests whose replies could be mistaken for each other
 * @timeout: time for the reply to begin
 * @reply_len: the most bytes that may arrive before the line is silent after the reply
 * @held: given the longest time for which the UART may hold the reply, returns the time to
 *	allow; optional
 * @clear_at: when we may send, if nothing more is received
 * @encode: fill the link's tx, and discard any partly received frame
 * @sent: the link's sent_end has changed; optional
 * @receive: process one byte; the link's last_rx is still that of the previous byte
 * @missed: bytes arrived at unknown times; optional
 * @wants_carrier: should carrier detect be sampled? Optional, together with @carrier
 * @carrier: process a sample of carrier detect
 * @expire: the try has timed out; returns whether a partial reply was received
 */
struct gaslink_link_ops {
	u8 tries;
	u8 char_bits;
	u16 max_reply;
	u8 shared_errors;
	u32 access_timeout_ms;
	void (*reset)(struct gaslink_link *link, u64 now);
	bool (*valid)(const struct gaslink_xfer *xfer);
	u32 (*key)(const struct gaslink_xfer *xfer);
	u64 (*timeout)(const struct gaslink_link *link);
	u32 (*reply_len)(const struct gaslink_link *link, u64 now);
	u64 (*held)(const struct gaslink_link *link, u64 most, u64 now);
	u64 (*clear_at)(struct gaslink_link *link, u64 now);
	void (*encode)(struct gaslink_link *link, u64 now);
	void (*sent)(struct gaslink_link *link);
	void (*receive)(struct gaslink_link *link, u8 byte, bool bad, u64 now);
	void (*missed)(struct gaslink_link *link, u64 now);
	bool (*wants_carrier)(const struct gaslink_link *link);
	void (*carrier)(struct gaslink_link *link, bool on, u64 now);
	bool (*expire)(struct gaslink_link *link);
};

extern const struct gaslink_link_ops gaslink_hart_link_ops;
extern const struct gaslink_link_ops gaslink_crestline_link_ops;
extern const struct gaslink_link_ops gaslink_modbus_link_ops;

u64 gaslink_link_gap(const struct gaslink_link *link);
void gaslink_link_show(struct gaslink_link *link, const u8 *frame, size_t len,
		       unsigned int flags, u64 now);
void gaslink_link_framed(struct gaslink_link *link, size_t wire_len);
enum gaslink_core_push gaslink_link_check_flags(const struct gaslink_link *link,
						enum gaslink_core_push result, size_t len);
void gaslink_link_reply_begun(struct gaslink_link *link, u64 now);
void gaslink_link_damaged(struct gaslink_link *link);
void gaslink_link_reply(struct gaslink_link *link, u8 code, u8 status,
			const u8 *data, size_t len, u64 now);
void gaslink_link_failed(struct gaslink_link *link, int error, u64 now);
void gaslink_link_busy(struct gaslink_link *link, u64 now);

/* Has the request been sent? A reply to any try is accepted, even after that try's time-out. */
static inline bool gaslink_link_asked(const struct gaslink_link *link)
{
	return link->xfer && link->xfer->tries;
}

#endif /* GASLINK_PROTO_LINK_OPS_H */
