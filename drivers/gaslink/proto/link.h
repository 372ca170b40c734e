/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The link: one exchange at a time on one line, with its timing and retries.
 *
 * It does no I/O and has no clock or lock. Its owner hands it every received
 * byte, and after gaslink_link_start() calls gaslink_link_step() and does as
 * told until the exchange is done.
 */
#ifndef GASLINK_PROTO_LINK_H
#define GASLINK_PROTO_LINK_H

#include "crestline.h"
#include "hart.h"
#include "modbus.h"

#define GL_MAX_FRAME		GL_7911_MAX_FRAME
#define GL_MAX_REQUEST		(GL_HART_MAX_PREAMBLES + GL_HART_MAX_FRAME)

/* Flags of a frame shown to the monitor */
#define GL_FRAME_SENT		BIT(0)
#define GL_FRAME_DAMAGED	BIT(1)

enum gaslink_link_action {
	/* Call again at @wake, or sooner if gaslink_link_receive() says so. */
	GL_LINK_WAIT,
	/* Send @tx now, call gaslink_link_sent(), then call again. */
	GL_LINK_SEND,
	/* The exchange has ended with @result. */
	GL_LINK_DONE,
};

/**
 * struct gaslink_counters - what has happened on a line
 * @requests: requests sent, retries included
 * @timeouts: requests that got no reply
 * @retries: requests sent again
 * @bad_checks: frames with a wrong check, length or tag
 * @parity_errors: characters with a parity, framing or overrun error
 * @noise_bytes: bytes that were no part of a frame
 * @jams: exchanges given up because other traffic filled the line
 */
struct gaslink_counters {
	u64 requests;
	u64 timeouts;
	u64 retries;
	u64 bad_checks;
	u64 parity_errors;
	u64 noise_bytes;
	u64 jams;
};

/* Whose turn it is on a HART loop; see hart-link.c. */
struct gaslink_link_hart {
	struct gaslink_hart_deframer deframer;
	u64 token;		/* when our first window opens */
	bool granted;		/* by a frame, not by silence */
	u64 planned;		/* the start that was last promised */
	u64 shared_until;	/* someone else talks on this loop */
	u64 frame_end;
	u8 junk;		/* bytes since then */
	u8 bursting;		/* plain replies that it takes to end burst mode */
	u8 last_burst[GL_HART_MAX_FRAME];
};

struct gaslink_link_modbus {
	struct gaslink_modbus_deframer deframer;
	s8 echo;		/* below 0 unknown, 0 no, above 0 yes */
	bool echoed;		/* this request has come back */
	u8 trailing;		/* requests for which junk after a reply is remembered */
	u16 tail_len;
	u8 tail[GL_MODBUS_MAX_FRAME];
};

struct gaslink_link_crestline {
	struct gaslink_crestline_deframer deframer;
	u16 tags;		/* of the last four bytes */
	bool begun;		/* part of a reply has come in this try */
};

/*
 * A reply that never came may yet come, and must not answer a later request.
 * With the usual time-outs no more than four are due at once; if all places
 * are taken, the next exchange waits for one.
 */
#define GL_LINK_DOUBTS		16

struct gaslink_link_doubt {
	u32 key;
	u64 until;
};

/**
 * struct gaslink_link - a line's state
 * @secondary: in: be the secondary HART master
 * @min_silence: in: least Modbus silence, if more than 3.5 characters
 * @monitor: in: if set, is shown each frame, with passwords blanked
 * @protocol: enum gaslink_core_protocol
 * @char_time: of one character
 * @counters: running totals
 * @wake: for GL_LINK_WAIT
 * @tx: for GL_LINK_SEND
 * @tx_len: bytes in @tx
 * @result: for GL_LINK_DONE: 0 if there is a reply, whatever its code, else
 *	-ETIMEDOUT (no reply), -EBADMSG (a damaged one), -ECOMM (the instrument
 *	got the request damaged), -EBUSY (it stayed busy) or -EPROTO (jammed)
 */
struct gaslink_link {
	bool secondary;
	u64 min_silence;
	void (*monitor)(struct gaslink_link *link, const u8 *frame, size_t len,
			unsigned int flags, u64 now);

	u8 protocol;
	u64 char_time;
	struct gaslink_counters counters;
	u64 wake;
	u8 tx[GL_MAX_REQUEST];
	u16 tx_len;
	int result;

	/* private: */
	const struct gaslink_link_ops *ops;
	struct gaslink_xfer *xfer;	/* NULL once it is done */
	bool awaiting;			/* a request is out */
	bool news;			/* @wake may be too late now */
	bool damaged;			/* a reply to this try was */
	bool heard;			/* no other reply to this try is to come */
	bool silent;			/* some try's reply may be yet to begin */
	u8 failures;
	u32 received;			/* bytes since the request */
	u32 loose;			/* bytes not yet counted as frame or noise */
	u64 loose_since;
	u64 noise_at_start;
	u64 last_rx;
	u64 sent_end;
	u64 reply_by;
	u64 not_before;
	u64 aborted_until;		/* the instrument is still at work */
	u64 give_up;
	u64 busy_until;
	u64 unanswered;			/* end of the first try without a reply */
	struct gaslink_link_doubt doubt[GL_LINK_DOUBTS];
	u8 shown[GL_HART_MAX_FRAME];
	union {
		struct gaslink_link_hart hart;
		struct gaslink_link_crestline crestline;
		struct gaslink_link_modbus modbus;
	};
};

void gaslink_link_reset(struct gaslink_link *link, enum gaslink_core_protocol protocol,
			const struct gaslink_wire *wire, u64 now);
void gaslink_link_set_wire(struct gaslink_link *link, const struct gaslink_wire *wire);
int gaslink_link_start(struct gaslink_link *link, struct gaslink_xfer *xfer, u64 now);
enum gaslink_link_action gaslink_link_step(struct gaslink_link *link, u64 now);
void gaslink_link_sent(struct gaslink_link *link, u64 now);
bool gaslink_link_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now);
void gaslink_link_abort(struct gaslink_link *link, int error, u64 now);

#endif /* GASLINK_PROTO_LINK_H */
