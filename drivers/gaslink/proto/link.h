/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The link: one exchange at a time on one line, with its timing and retries.
 *
 * The link does no I/O, and has no clock or lock. Its owner passes it every
 * received byte. After gaslink_link_start(), the owner calls gaslink_link_step()
 * and performs the returned action until the exchange is done. If
 * gaslink_link_wants_carrier(), the owner reports the level of carrier detect
 * before each step.
 */
#ifndef GASLINK_PROTO_LINK_H
#define GASLINK_PROTO_LINK_H

#include "crestline.h"
#include "hart.h"
#include "modbus.h"
#include "receiver.h"

#define GL_MAX_FRAME		GL_7911_MAX_FRAME
#define GL_MAX_REQUEST		(GL_HART_MAX_PREAMBLES + GL_HART_MAX_FRAME)

/* For the log, once a link is @unsafe */
#define GL_UNSAFE_LOOP		"the HART loop cannot be shared safely: the UART holds back the other traffic, so requests may collide with it; wire the modem's carrier detect"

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
 * @echoes: requests that the line echoed
 */
struct gaslink_counters {
	u64 requests;
	u64 timeouts;
	u64 retries;
	u64 bad_checks;
	u64 parity_errors;
	u64 noise_bytes;
	u64 jams;
	u64 echoes;
};

/* Whether a HART modem's carrier detect is connected */
enum gaslink_carrier_detect {
	GL_CARRIER_OFF,
	GL_CARRIER_ON,
	/* The pin is used as long as it is active during replies and inactive between them. */
	GL_CARRIER_AUTO,
};

/* See hart-carrier.c. */
struct gaslink_link_carrier {
	bool on;
	bool trusted;		/* the pin has been seen to work */
	bool stuck;		/* it was on when we began to send */
	bool answered;		/* it came on in time for a reply */
	bool suspect;		/* a try timed out with no carrier; the wire may be broken */
	u8 misses;		/* consecutive replies without a carrier */
	u8 last;		/* type of the last frame that has ended, or 0 */
	u64 watched_since;
	u64 sampled;
	u64 rose;
	u64 fell;
	u64 listen_until;
	u64 delay;		/* from a frame's end until the UART delivers it */
};

/* See hart-link.c and hart-token.c. */
struct gaslink_link_hart {
	struct gaslink_hart_deframer deframer;
	struct gaslink_link_carrier carrier;
	u64 token;		/* when our first window opens */
	u64 granted_from;	/* the period in which we may begin, if a frame has passed */
	u64 granted_until;	/* the token to us; otherwise both are 0 */
	bool theirs_follows;	/* the other master's windows follow ours, not precede them */
	bool early;		/* send just before a burst is delivered, not after */
	u64 planned;		/* the start time that was last planned */
	u64 shared_until;	/* until then, assume other traffic on the loop */
	u64 master_until;	/* until then, assume another master */
	u64 busy_until;		/* until then, expect a frame that passes the token */
	u64 frame_end;
	u8 last_type;		/* of that frame */
	u8 junk;		/* bytes since then */
	u8 bursting;		/* replies without the burst bit until burst mode counts as off */
	u8 hidden_frames;	/* others' frames in a row that the UART held back */
	u8 longest[256];	/* largest byte count seen in replies to each command, or 0 */
	u16 burst_len;		/* length of the last burst, with its preambles */
	u8 last_burst[GL_HART_MAX_FRAME];
};

struct gaslink_link_modbus {
	struct gaslink_modbus_deframer deframer;
	s8 echo;		/* the line echoes: below 0 unknown, 0 no, above 0 yes */
	bool echoed;		/* the echo of this request has been received */
	u8 trailing;		/* requests left that allow for junk after the previous reply */
	u16 tail_len;
	u8 tail[GL_MODBUS_MAX_FRAME];
};

struct gaslink_link_crestline {
	struct gaslink_crestline_deframer deframer;
	u16 tags;		/* of the last four bytes */
	bool begun;		/* part of a reply has come in this try */
};

/*
 * A reply that timed out may still arrive, and must not be matched to a later
 * request. With the default time-outs, at most four are overdue at once. If all
 * entries are in use, the next exchange waits for one to expire.
 */
#define GL_LINK_MAX_OVERDUE	16

struct gaslink_link_overdue {
	u32 key;
	u64 until;
};

/**
 * struct gaslink_link - a line's state
 * @secondary: in: be the secondary HART master
 * @min_silence: in: the minimum Modbus silence, if more than 3.5 characters
 * @carrier_detect: in: enum gaslink_carrier_detect; change it with
 *	gaslink_link_set_carrier_detect()
 * @monitor: in: if set, is called for each frame, with passwords blanked
 * @protocol: enum gaslink_core_protocol
 * @char_time: of one character
 * @counters: running totals
 * @receiver: what is known of the UART
 * @unsafe: the HART loop is shared, but the UART hides the other traffic; never cleared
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
	u8 carrier_detect;
	void (*monitor)(struct gaslink_link *link, const u8 *frame, size_t len,
			unsigned int flags, u64 now);

	u8 protocol;
	u64 char_time;
	struct gaslink_counters counters;
	struct gaslink_receiver receiver;
	bool unsafe;
	u64 wake;
	u8 tx[GL_MAX_REQUEST];
	u16 tx_len;
	int result;

	/* private: */
	const struct gaslink_link_ops *ops;
	struct gaslink_xfer *xfer;	/* NULL once it is done */
	bool awaiting;			/* waiting for the reply to a try */
	bool wake_now;			/* @wake is out of date */
	bool damaged;			/* a reply to this try was damaged */
	bool reply_begun;		/* the reply to this try has begun */
	bool silent;			/* the reply to some try may still begin */
	bool garbled;			/* some try received invalid bytes */
	u8 failures;
	u16 flagged;			/* bytes in a row that shared an error flag */
	u32 since_flagged;		/* bytes since the last such run began */
	u32 received;			/* bytes since the request */
	u32 unframed;			/* bytes not yet counted as frame or noise */
	u64 unframed_since;
	u64 noise_at_start;
	u64 last_rx;
	u64 flood_until;		/* other traffic may be held in the receiver */
	u64 sent_start;
	u64 sent_end;
	u64 reply_by;
	u64 not_before;
	u64 aborted_until;		/* an aborted request may still be answered */
	u64 give_up;
	u64 busy_until;
	u64 unanswered;			/* end of the first try without a reply */
	struct gaslink_link_overdue overdue[GL_LINK_MAX_OVERDUE];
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
bool gaslink_link_receive(struct gaslink_link *link, const u8 *bytes, const u8 *errors,
			  size_t count, u64 now);
void gaslink_link_missed(struct gaslink_link *link, u64 now);
void gaslink_link_set_carrier_detect(struct gaslink_link *link, enum gaslink_carrier_detect mode);
bool gaslink_link_wants_carrier(const struct gaslink_link *link);
void gaslink_link_carrier(struct gaslink_link *link, bool on, u64 now);
u64 gaslink_link_reply_due_until(const struct gaslink_link *link);
void gaslink_link_abort(struct gaslink_link *link, int error, u64 now);

static inline bool gaslink_link_reply_due(const struct gaslink_link *link, u64 now)
{
	return now < gaslink_link_reply_due_until(link);
}

#endif /* GASLINK_PROTO_LINK_H */
