// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The part of the link that is the same for all protocols. */

#include "link-ops.h"

/* USB adapters deliver in lumps up to 33 ms apart, on top of a UART's FIFO. */
#define GAP_MS			100
#define GAP_CHARS		16
/* A busy instrument is asked again for this long, and no more often. */
#define BUSY_LIMIT_MS		3000
#define BUSY_PAUSE_MS		50
/* A reply that begins within this of its time-out never answers a later request. */
#define LATE_MS			600
#define LATE_MARGIN_MS		300
/* How often a long wait looks for a reply that broke off, to save a wake-up a reply. */
#define LOOK_MS			400
#define MAX_TRIES		255

static const struct gaslink_link_ops *const link_protocols[] = {
	[GL_PROTO_NONE] = NULL,
	[GL_PROTO_HART] = &gaslink_hart_link_ops,
	[GL_PROTO_7911] = &gaslink_crestline_link_ops,
	[GL_PROTO_MODBUS] = &gaslink_modbus_link_ops,
};

void gaslink_link_set_wire(struct gaslink_link *link, const struct gaslink_wire *wire)
{
	u32 bits = 1 + wire->data_bits + (wire->parity != 'N') + wire->stop_bits;
	u32 speed = wire->speed ?: 9600;

	if (link->ops)
		bits = max_t(u32, bits, link->ops->char_bits);

	link->char_time = div_u64((u64)bits * NSEC_PER_SEC + speed - 1, speed);
}

/**
 * gaslink_link_reset() - start to speak a protocol
 * @link: all zeros but for its "in" fields, or a link with no exchange going
 * @protocol: the protocol
 * @wire: the line's settings
 * @now: the time
 *
 * The counters run on.
 */
void gaslink_link_reset(struct gaslink_link *link, enum gaslink_core_protocol protocol,
			const struct gaslink_wire *wire, u64 now)
{
	link->protocol = protocol;
	link->ops = link_protocols[protocol];
	link->last_rx = now;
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
	link->counters.noise_bytes += link->loose - min_t(u32, link->loose, wire_len);
	link->loose = 0;
}

/* May a reply to an earlier exchange still arrive? */
bool gaslink_link_in_doubt(const struct gaslink_link *link, u64 now)
{
	size_t i;

	for (i = 0; i < GL_LINK_DOUBTS; i++)
		if (now < link->doubt[i].until)
			return true;

	return false;
}

/* The doubt that holds this exchange back: one about its like, else the oldest. */
static struct gaslink_link_doubt *link_place(struct gaslink_link *link)
{
	struct gaslink_link_doubt *oldest = link->doubt;
	u32 key = link->ops->key(link->xfer);
	size_t i;

	for (i = 0; i < GL_LINK_DOUBTS; i++) {
		if (link->doubt[i].until && link->doubt[i].key == key)
			return &link->doubt[i];
		if (link->doubt[i].until < oldest->until)
			oldest = &link->doubt[i];
	}

	return oldest;
}

static void link_doubt(struct gaslink_link *link, u64 now)
{
	struct gaslink_link_doubt *doubt = link_place(link);
	u64 due = link->silent ? max_t(u64, now, link->reply_by) : now;

	/*
	 * If the reply just taken was a late one to the first try, the reply
	 * to the last try follows as far behind as the tries lay apart.
	 */
	doubt->key = link->ops->key(link->xfer);
	doubt->until = max_t(u64, due + GL_MS(LATE_MS),
			     now + link->sent_end - link->unanswered + GL_MS(LATE_MARGIN_MS));
}

static void link_finish(struct gaslink_link *link, int result, u64 now)
{
	if (link->unanswered)
		link_doubt(link, now);
	if (result == -EPROTO)
		link->counters.jams++;

	link->xfer->time = now;
	link->xfer = NULL;
	link->awaiting = false;
	link->result = result;
	link->news = true;
}

static void link_queue(struct gaslink_link *link, u64 not_before)
{
	link->awaiting = false;
	link->news = true;
	link->not_before = not_before;
	link->give_up = not_before + GL_MS(link->ops->patience_ms);
}

/**
 * gaslink_link_start() - begin an exchange
 * @link: a link with none going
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
	link->busy_until = 0;
	link->noise_at_start = link->counters.noise_bytes + link->loose;
	not_before = max_t(u64, link->aborted_until, link_place(link)->until);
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

/* This try has failed. Only a read gets another. */
void gaslink_link_failed(struct gaslink_link *link, int error, u64 now)
{
	u32 flags = link->xfer->flags & (GASLINK_XFER_READ | GASLINK_XFER_ONCE);

	if (flags == GASLINK_XFER_READ && ++link->failures < link->ops->tries)
		link_queue(link, now);
	else
		link_finish(link, error, now);
}

/* The instrument wants the same request again later. */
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
 * What is arriving can only be the reply to this try. If it comes to nothing,
 * a read need not wait out its time before the next.
 */
void gaslink_link_heard(struct gaslink_link *link, u64 now)
{
	if (!link->silent && !gaslink_link_in_doubt(link, now))
		link->heard = true;
}

/* A frame was damaged, and it may have been the reply. */
void gaslink_link_damaged(struct gaslink_link *link)
{
	link->counters.bad_checks++;
	link->damaged = true;
	link->news |= link->heard;
}

/* Counts this try as one whose reply, or the rest of it, may be yet to come. */
static void link_unanswered(struct gaslink_link *link)
{
	if (!link->unanswered)
		link->unanswered = link->sent_end;
	if (!link->heard)
		link->silent = true;
}

/* More noise than broken replies could make up is someone else's traffic. */
static bool link_jammed(const struct gaslink_link *link)
{
	u32 replies = link->damaged ? link->xfer->tries : 1;

	return link->counters.noise_bytes >
	       link->noise_at_start + replies * (link->ops->max_reply + link->tx_len);
}

static void link_time_out(struct gaslink_link *link, u64 now)
{
	if (link->ops->expire(link) && !link->damaged)
		gaslink_link_damaged(link);
	if (!link->damaged)
		link->counters.timeouts++;

	gaslink_link_framed(link, 0);
	link_unanswered(link);
	if (link_jammed(link))
		link_finish(link, -EPROTO, now);
	else
		gaslink_link_failed(link, link->damaged ? -EBADMSG : -ETIMEDOUT, now);
}

/* The time-out bounds the reply's start. A reply under way may run to its end. */
static u64 link_reply_deadline(const struct gaslink_link *link, u64 now)
{
	u64 gap = gaslink_link_gap(link);
	u64 limit = link->reply_by + link->ops->max_reply * link->char_time + gap;
	u64 quiet = min_t(u64, link->last_rx + gap, limit);
	u64 deadline = link->reply_by;

	if (link->loose && link->loose_since <= link->reply_by)
		deadline = max_t(u64, deadline, quiet);
	if (!(link->xfer->flags & GASLINK_XFER_READ))
		return deadline;
	if (link->heard)
		return quiet;

	return min_t(u64, deadline, max_t(u64, now, link->sent_end) + GL_MS(LOOK_MS));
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
	link->heard = false;
	link->received = 0;
	link->sent_end = now + link->tx_len * link->char_time;
	gaslink_link_sent(link, now);
}

/* Says what to do next. */
enum gaslink_link_action gaslink_link_step(struct gaslink_link *link, u64 now)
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

/**
 * gaslink_link_receive() - take one byte from the line, at any time
 * @link: the link
 * @byte: the byte
 * @bad: it came with a parity, framing or overrun error
 * @now: the time
 *
 * Return: true if gaslink_link_step() should be called without waiting for
 * @wake. That is so at the end of a frame, not for each byte.
 */
bool gaslink_link_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now)
{
	link->news = false;
	link->counters.parity_errors += bad;
	link->received++;
	if (!link->loose++)
		link->loose_since = now;

	if (link->ops)
		link->ops->receive(link, byte, bad, now);
	link->last_rx = now;

	if (!link->ops) {
		gaslink_link_framed(link, 0);
	} else if (link->loose > GL_MAX_FRAME) {
		link->counters.noise_bytes++;
		link->loose--;
	}

	return link->news;
}

/* Ends the exchange with @error. The next one waits out a reply still due. */
void gaslink_link_abort(struct gaslink_link *link, int error, u64 now)
{
	if (!link->xfer)
		return;

	if (link->awaiting) {
		link->aborted_until = link->reply_by;
		link_unanswered(link);
	}
	link_finish(link, error, now);
}
