// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The part of the link that is the same for all protocols. */

#include "link-ops.h"

/* USB adapters deliver bytes in chunks up to 33 ms apart, and a busy host adds to that. */
#define GAP_MS			100
#define GAP_CHARS		16
/* A request to a busy instrument is repeated for this long, with this pause between tries. */
#define BUSY_LIMIT_MS		3000
#define BUSY_PAUSE_MS		50
/* A reply that begins up to this long after its time-out is never matched to a later request. */
#define LATE_MS			600
#define LATE_MARGIN_MS		300
/* How often a long wait checks for a truncated reply. This saves one wake-up for every reply. */
#define RECHECK_MS		400
/* Carrier detect is read twice in each of HART's characters. */
#define CARRIER_PERIOD_US	4500
#define MAX_TRIES		255

static const struct gaslink_link_ops *const link_protocols[] = {
	[GL_PROTO_NONE] = NULL,
	[GL_PROTO_HART] = &gaslink_hart_link_ops,
	[GL_PROTO_7911] = &gaslink_crestline_link_ops,
	[GL_PROTO_MODBUS] = &gaslink_modbus_link_ops,
};

void gaslink_link_set_wire(struct gaslink_link *link, const struct gaslink_wire *wire)
{
	u32 bits = gaslink_wire_bits(wire);
	u32 speed = wire->speed ?: 9600;

	if (link->ops)
		bits = max_t(u32, bits, link->ops->char_bits);

	link->char_time = div_u64((u64)bits * NSEC_PER_SEC + speed - 1, speed);
}

/**
 * gaslink_link_reset() - select the link's protocol
 * @link: a link with no exchange in progress, or all zeros except for its "in" fields
 * @protocol: the protocol
 * @wire: the line's settings
 * @now: the time
 *
 * The counters are not reset.
 */
void gaslink_link_reset(struct gaslink_link *link, enum gaslink_core_protocol protocol,
			const struct gaslink_wire *wire, u64 now)
{
	link->protocol = protocol;
	link->ops = link_protocols[protocol];
	link->last_rx = now;
	link->flood_until = 0;
	gaslink_receiver_reset(&link->receiver);
	gaslink_link_set_wire(link, wire);
	if (link->ops)
		link->ops->reset(link, now);
}

/* A silence this long cannot lie within a frame. */
u64 gaslink_link_gap(const struct gaslink_link *link)
{
	return GL_MS(GAP_MS) + GAP_CHARS * link->char_time;
}

void gaslink_link_show(struct gaslink_link *link, const u8 *frame, size_t len,
		       unsigned int flags, u64 now)
{
	if (link->monitor)
		link->monitor(link, frame, len, flags, now);
}

/* The last @wire_len bytes were a frame, so those before them were noise. */
void gaslink_link_framed(struct gaslink_link *link, size_t wire_len)
{
	link->counters.noise_bytes += link->unframed - min_t(u32, link->unframed, wire_len);
	link->unframed = 0;
	if (!wire_len)
		return;

	link->flood_until = 0;
	if (link->xfer)
		gaslink_receiver_frame(&link->receiver, wire_len);
}

/* A frame of @len bytes is damaged if a run of flagged bytes lies entirely within it. */
enum gaslink_core_push gaslink_link_check_flags(const struct gaslink_link *link,
						enum gaslink_core_push result, size_t len)
{
	return result == GL_PUSH_FRAME && link->since_flagged && link->since_flagged <= len ?
	       GL_PUSH_DAMAGED : result;
}

/* The longest time for which the UART may deliver nothing of a reply that has begun. */
static u64 link_rx_delay(const struct gaslink_link *link, u64 now)
{
	return gaslink_receiver_delay(&link->receiver, link->ops->reply_len(link, now)) *
	       link->char_time;
}

/* The time until which a reply to an earlier exchange may still arrive. */
u64 gaslink_link_reply_due_until(const struct gaslink_link *link)
{
	u64 until = 0;
	size_t i;

	for (i = 0; i < GL_LINK_MAX_OVERDUE; i++)
		until = max_t(u64, until, link->overdue[i].until);

	return until;
}

/* Returns the overdue entry with this exchange's key, or else the one that expires first. */
static struct gaslink_link_overdue *link_find_overdue(struct gaslink_link *link)
{
	struct gaslink_link_overdue *oldest = link->overdue;
	u32 key = link->ops->key(link->xfer);
	size_t i;

	for (i = 0; i < GL_LINK_MAX_OVERDUE; i++) {
		if (link->overdue[i].until && link->overdue[i].key == key)
			return &link->overdue[i];
		if (link->overdue[i].until < oldest->until)
			oldest = &link->overdue[i];
	}

	return oldest;
}

static void link_add_overdue(struct gaslink_link *link, u64 now)
{
	struct gaslink_link_overdue *overdue = link_find_overdue(link);
	u64 due = link->silent ? max_t(u64, now, link->reply_by + link_rx_delay(link, now)) : now;

	/*
	 * If the reply just received was a late reply to the first try, the reply
	 * to the last try may follow it by the interval between those tries.
	 */
	overdue->key = link->ops->key(link->xfer);
	overdue->until = max_t(u64, due + GL_MS(LATE_MS),
			       now + link->sent_end - link->unanswered + GL_MS(LATE_MARGIN_MS));
}

static void link_finish(struct gaslink_link *link, int result, u64 now)
{
	if (link->unanswered)
		link_add_overdue(link, now);
	if (result == -EPROTO)
		link->counters.jams++;

	link->xfer->time = now;
	link->xfer = NULL;
	link->awaiting = false;
	link->result = result;
	link->wake_now = true;
}

static void link_queue(struct gaslink_link *link, u64 not_before)
{
	link->awaiting = false;
	link->wake_now = true;
	link->not_before = not_before;
	link->give_up = not_before + GL_MS(link->ops->access_timeout_ms);
}

/**
 * gaslink_link_start() - begin an exchange
 * @link: a link with no exchange in progress
 * @xfer: the request; it must stay in place until the exchange is done
 * @now: the time
 *
 * Return: 0, or -EINVAL if the protocol cannot carry the request.
 */
int gaslink_link_start(struct gaslink_link *link, struct gaslink_xfer *xfer, u64 now)
{
	u64 not_before;

	xfer->tries = 0;
	xfer->code = 0;
	xfer->status = 0;
	xfer->reply_len = 0;
	xfer->time = now;
	if (!link->ops || xfer->len > GASLINK_XFER_MAX_DATA || !link->ops->valid(xfer))
		return -EINVAL;

	link->xfer = xfer;
	link->failures = 0;
	link->unanswered = 0;
	link->silent = false;
	link->garbled = false;
	link->busy_until = 0;
	link->noise_at_start = link->counters.noise_bytes + link->unframed;
	not_before = max_t(u64, link->aborted_until, link_find_overdue(link)->until);
	link_queue(link, max_t(u64, now, not_before));

	return 0;
}

void gaslink_link_reply(struct gaslink_link *link, u8 code, u8 status,
			const u8 *data, size_t len, u64 now)
{
	struct gaslink_xfer *xfer = link->xfer;

	xfer->code = code;
	xfer->status = status;
	xfer->reply_len = len;
	memcpy(xfer->reply, data, len);
	link_finish(link, 0, now);
}

/* This try has failed. Only a read is retried. */
void gaslink_link_failed(struct gaslink_link *link, int error, u64 now)
{
	u32 flags = link->xfer->flags & (GASLINK_XFER_READ | GASLINK_XFER_ONCE);

	if (flags == GASLINK_XFER_READ && ++link->failures < link->ops->tries)
		link_queue(link, now);
	else
		link_finish(link, error, now);
}

/* The instrument replied that it is busy. Repeat the request after a pause. */
void gaslink_link_busy(struct gaslink_link *link, u64 now)
{
	if (!link->busy_until)
		link->busy_until = now + GL_MS(max_t(u32, BUSY_LIMIT_MS, link->xfer->timeout_ms));

	if (now < link->busy_until && link->xfer->tries < MAX_TRIES - link->ops->tries)
		link_queue(link, now + GL_MS(BUSY_PAUSE_MS));
	else
		link_finish(link, -EBUSY, now);
}

/*
 * The bytes now arriving can only be the reply to this try. If that reply turns out
 * to be incomplete, a read can be retried without waiting for the time-out.
 */
void gaslink_link_reply_begun(struct gaslink_link *link, u64 now)
{
	if (!link->silent && !gaslink_link_reply_due(link, now))
		link->reply_begun = true;
}

/* A frame was damaged, and it may have been the reply. */
void gaslink_link_damaged(struct gaslink_link *link)
{
	link->counters.bad_checks++;
	link->damaged = true;
	link->wake_now |= link->reply_begun;
}

/* Records that this try's reply, or the rest of it, may still arrive. */
static void link_unanswered(struct gaslink_link *link)
{
	if (!link->unanswered)
		link->unanswered = link->sent_end;
	if (!link->reply_begun)
		link->silent = true;
}

/* More noise than damaged replies can account for is other traffic. */
static bool link_jammed(const struct gaslink_link *link, u64 now)
{
	u32 replies = link->damaged ? link->xfer->tries : 1;

	if (now < link->flood_until)
		return true;

	return link->counters.noise_bytes >
	       link->noise_at_start + replies * (link->ops->max_reply + link->tx_len);
}

/* Did the unframed bytes begin too late to be the reply? */
static bool link_unframed_is_late(const struct gaslink_link *link)
{
	return link->unframed && link->unframed_since >
	       link->reply_by + gaslink_receiver_delay(&link->receiver, 0) * link->char_time;
}

static void link_time_out(struct gaslink_link *link, u64 now)
{
	if (link->ops->expire(link) && !link->damaged && !link_unframed_is_late(link))
		gaslink_link_damaged(link);
	if (!link->damaged)
		link->counters.timeouts++;

	link->garbled |= link->damaged || link->unframed;
	gaslink_link_framed(link, 0);
	link_unanswered(link);
	if (link_jammed(link, now))
		link_finish(link, -EPROTO, now);
	else
		gaslink_link_failed(link, link->damaged ? -EBADMSG : -ETIMEDOUT, now);
}

/*
 * The time-out limits when the reply may begin. The deadline is extended for a
 * reply in progress, and for one that the UART could still be holding back.
 */
static u64 link_reply_deadline(const struct gaslink_link *link, u64 now)
{
	u64 hidden = link_rx_delay(link, now), gap = gaslink_link_gap(link) + hidden;
	u64 limit = link->reply_by + link->ops->max_reply * link->char_time + gap;
	u64 quiet = min_t(u64, link->last_rx + gap, limit);
	u64 deadline = link->reply_by;

	/* Each delivery empties the receiver. */
	if (hidden && link->last_rx <= link->reply_by + link->char_time)
		deadline += link->ops->held ? link->ops->held(link, hidden, now) : hidden;
	if (link->unframed && !link_unframed_is_late(link))
		deadline = max_t(u64, deadline, quiet);
	if (!(link->xfer->flags & GASLINK_XFER_READ))
		return deadline;
	if (link->reply_begun)
		return quiet;

	return min_t(u64, deadline, max_t(u64, now, link->sent_end) + GL_MS(RECHECK_MS));
}

/* The request's last stop bit left at @now, or will once its air time is over. */
void gaslink_link_sent(struct gaslink_link *link, u64 now)
{
	u64 timeout;

	if (!link->awaiting)
		return;

	timeout = GL_MS(link->xfer->timeout_ms) ?: link->ops->timeout(link);
	link->sent_end = max_t(u64, link->sent_end, now);
	link->reply_by = link->sent_end + timeout;
	if (link->ops->sent)
		link->ops->sent(link);
}

static void link_send(struct gaslink_link *link, u64 now)
{
	gaslink_link_framed(link, 0);
	link->counters.requests++;
	if (link->xfer->tries++)
		link->counters.retries++;

	link->ops->encode(link, now);
	link->awaiting = true;
	link->damaged = false;
	link->reply_begun = false;
	link->received = 0;
	link->sent_start = now;
	link->sent_end = now + link->tx_len * link->char_time;
	gaslink_link_sent(link, now);
}

static enum gaslink_link_action link_step(struct gaslink_link *link, u64 now)
{
	if (link->awaiting) {
		link->wake = link_reply_deadline(link, now);
		if (now < link->wake)
			return GL_LINK_WAIT;
		link_time_out(link, now);
	}
	if (!link->xfer)
		return GL_LINK_DONE;

	link->wake = now < link->not_before ? link->not_before : link->ops->clear_at(link, now);
	if (link->wake <= now) {
		link_send(link, now);
		return GL_LINK_SEND;
	}
	if (now >= link->give_up) {
		gaslink_link_framed(link, 0);
		link_finish(link, -EPROTO, now);
		return GL_LINK_DONE;
	}

	link->wake = min_t(u64, link->wake, link->give_up);
	return GL_LINK_WAIT;
}

/* Advances the state machine, and returns what the caller must do next. */
enum gaslink_link_action gaslink_link_step(struct gaslink_link *link, u64 now)
{
	enum gaslink_link_action action = link_step(link, now);

	if (gaslink_link_wants_carrier(link))
		link->wake = min_t(u64, link->wake, now + CARRIER_PERIOD_US * NSEC_PER_USEC);

	return action;
}

bool gaslink_link_wants_carrier(const struct gaslink_link *link)
{
	return link->ops && link->ops->wants_carrier && link->ops->wants_carrier(link);
}

/* Changes the mode, and discards what was learned about the pin. */
void gaslink_link_set_carrier_detect(struct gaslink_link *link, enum gaslink_carrier_detect mode)
{
	link->carrier_detect = mode;
	if (link->protocol == GL_PROTO_HART)
		link->hart.carrier = (struct gaslink_link_carrier) {};
}

/* The level of carrier detect, just read. */
void gaslink_link_carrier(struct gaslink_link *link, bool on, u64 now)
{
	if (gaslink_link_wants_carrier(link))
		link->ops->carrier(link, on, now);
}

/*
 * Some USB adapters have one error flag for a whole packet, so a flag on several
 * consecutive bytes may belong to just one of them. Returns whether byte @i is
 * known to be bad; gaslink_link_check_flags() decides for the others.
 */
static bool link_take_flag(struct gaslink_link *link, const u8 *errors, size_t i, size_t count)
{
	u8 error = errors ? errors[i] : GL_BYTE_SOUND;
	bool goes_on = error && i + 1 < count && errors[i + 1] == error;

	link->counters.parity_errors += !!error;
	if (link->since_flagged && link->since_flagged++ > GL_MAX_FRAME)
		link->since_flagged = 0;
	if (!error || !link->ops || error > link->ops->shared_errors)
		return error;
	if (!goes_on && !link->flagged)
		return true;

	link->flagged++;
	if (!goes_on) {
		link->since_flagged = link->flagged;
		link->flagged = 0;
	}

	return false;
}

static void link_take_byte(struct gaslink_link *link, u8 byte, bool bad, u64 time)
{
	link->received++;
	if (!link->unframed++)
		link->unframed_since = time;

	if (link->xfer)
		gaslink_receiver_byte(&link->receiver);
	if (link->ops)
		link->ops->receive(link, byte, bad, time);
	link->last_rx = time;

	if (!link->ops) {
		gaslink_link_framed(link, 0);
	} else if (link->unframed > GL_MAX_FRAME) {
		link->counters.noise_bytes++;
		link->unframed--;
	}
}

/**
 * gaslink_link_receive() - process one chunk of bytes from the UART; may be called at any time
 * @link: the link
 * @bytes: the bytes
 * @errors: an enum gaslink_byte_error for each, or NULL
 * @count: the number of bytes
 * @now: the time
 *
 * Return: true if gaslink_link_step() should be called without waiting for
 * @wake. That is so at the end of a frame, not for each byte.
 */
bool gaslink_link_receive(struct gaslink_link *link, const u8 *bytes, const u8 *errors,
			  size_t count, u64 now)
{
	u64 earliest = max_t(u64, link->last_rx, min_t(u64, now, link->sent_start));
	size_t i;

	link->wake_now = false;
	gaslink_receiver_chunk(&link->receiver, count, link->char_time, now);
	for (i = 0; i < count; i++) {
		/* The latest time at which this byte can have ended, given the bytes after it. */
		u64 time = now - min_t(u64, (count - 1 - i) * link->char_time, now - earliest);

		link_take_byte(link, bytes[i], link_take_flag(link, errors, i, count), time);
	}

	/* With DMA, continuous traffic is delivered only when a buffer is full. */
	if (link->receiver.chunk > GL_MAX_FRAME && link->unframed >= GL_MAX_FRAME)
		link->flood_until = now + 2 * link->char_time * link->receiver.chunk;

	return link->wake_now;
}

/* The bytes just received were not read for an unknown time, so their timing is unreliable. */
void gaslink_link_missed(struct gaslink_link *link, u64 now)
{
	if (link->ops && link->ops->missed)
		link->ops->missed(link, now);
}

/* Ends the exchange with @error. The next exchange waits until any outstanding reply is over. */
void gaslink_link_abort(struct gaslink_link *link, int error, u64 now)
{
	if (!link->xfer)
		return;

	if (link->awaiting) {
		link->aborted_until = link->reply_by + link_rx_delay(link, now);
		link_unanswered(link);
	}
	link_finish(link, error, now);
}
