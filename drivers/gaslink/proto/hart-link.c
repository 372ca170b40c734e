// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * HART's data link: matching replies, and taking turns with a second master
 * and a bursting device.
 *
 * Each frame on the loop passes a token on. Its holder has HOLD to begin; if
 * it does not, the masters get windows in turn, one each HOLD + RT2.
 */

#include "link-ops.h"

/* Timers, in character times */
#define HOLD			2
#define RT2			8
#define RT1_PRIMARY		33
#define RT1_SECONDARY		41
/* A bursting device also waits RT1_PRIMARY for a reply, and has to go first. */
#define RT1_BURSTING		37
/* A device is no quicker to answer on a line faster than 1200 bit/s. */
#define FSK_CHAR_TIME		9166667

/* Modems add this much to a frame when the carrier drops. */
#define JUNK_BYTES		2
#define JUNK_CHARS		6
/* Alone on the loop for this long, we need not keep to the windows. */
#define SHARED_MS		60000

/* One reply without the burst bit may be from another device on the loop. */
#define BURST_MEMORY		2

#define PREAMBLE		0xff
#define STATUS_LEN		2

static u64 hart_slow_chars(const struct gaslink_link *link, unsigned int chars)
{
	return chars * max_t(u64, link->char_time, FSK_CHAR_TIME);
}

static u64 hart_rt1(const struct gaslink_link *link)
{
	if (link->secondary)
		return hart_slow_chars(link, RT1_SECONDARY);

	return hart_slow_chars(link, link->hart.bursting ? RT1_BURSTING : RT1_PRIMARY);
}

static void hart_token_at(struct gaslink_link *link, u64 time, bool granted)
{
	link->hart.token = time;
	link->hart.granted = granted;
	link->hart.planned = 0;
}

static void hart_reset(struct gaslink_link *link, u64 now)
{
	memset(&link->hart, 0, sizeof(link->hart));
	hart_token_at(link, now + hart_rt1(link), false);
}

static bool hart_valid(const struct gaslink_xfer *xfer)
{
	return xfer->address <= GL_HART_MAX_ADDRESS && xfer->command != PREAMBLE &&
	       (!xfer->preambles || (xfer->preambles >= GL_HART_MIN_PREAMBLES &&
				     xfer->preambles <= GL_HART_MAX_PREAMBLES));
}

static u32 hart_key(const struct gaslink_xfer *xfer)
{
	return xfer->address << 8 | xfer->command;
}

static u64 hart_timeout(const struct gaslink_link *link)
{
	return hart_slow_chars(link, RT1_PRIMARY);
}

/* Command 9 names its variables, so a reply about others is not ours. */
static bool hart_same_slots(const struct gaslink_xfer *xfer,
			    const struct gaslink_hart_frame *frame)
{
	size_t pos = STATUS_LEN + 1;
	size_t slot;

	for (slot = 0; slot < xfer->len; slot++, pos += GL_HART_SLOT_SIZE)
		if (pos + GL_HART_SLOT_SIZE > frame->count || frame->data[pos] != xfer->data[slot])
			return false;

	return true;
}

static bool hart_addresses(const struct gaslink_xfer *xfer, const struct gaslink_hart_frame *frame)
{
	if (!(xfer->flags & GASLINK_XFER_LONG))
		return frame->address_len == 1 && frame->address[0] == xfer->address;

	return frame->address_len == sizeof(xfer->unique) &&
	       frame->address[0] == (xfer->unique[0] & GL_HART_MAX_ADDRESS) &&
	       !memcmp(frame->address + 1, xfer->unique + 1, sizeof(xfer->unique) - 1);
}

static bool hart_burst_serves(const struct gaslink_xfer *xfer,
			      const struct gaslink_hart_frame *frame)
{
	return xfer->flags & GASLINK_XFER_BURST && !xfer->tries && frame->type == GL_HART_BURST &&
	       hart_addresses(xfer, frame) && frame->command == xfer->command &&
	       !gaslink_hart_is_error(frame->data[0]) &&
	       (xfer->command != GL_HART_READ_SLOTS || hart_same_slots(xfer, frame));
}

static u64 hart_clear_at(struct gaslink_link *link, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;
	u64 cycle = (HOLD + RT2) * link->char_time;
	struct gaslink_hart_frame burst;
	u64 start;

	if (h->bursting && h->granted) {
		gaslink_hart_parse(h->last_burst, &burst);
		if (now >= h->token + HOLD * link->char_time ||
		    hart_burst_serves(link->xfer, &burst))
			hart_token_at(link, h->token + 2 * hart_rt1(link), false);
	}

	if (now < h->token) {
		h->planned = h->token;
		return h->token;
	}
	if (!h->granted)
		h->bursting = 0;

	if (now >= h->shared_until)
		return now;
	if (h->planned && now >= h->planned && now < h->planned + link->char_time)
		return now;
	if (now <= h->token + (h->granted ? HOLD : 1) * link->char_time)
		return now;

	/*
	 * The other master's window may border on ours, and a UART hears a
	 * start only one character later. So aim for the middle of ours.
	 */
	start = h->token + link->char_time;
	h->planned = start + div64_u64(now - start + cycle - 1, cycle) * cycle;

	return h->planned;
}

static void hart_show(struct gaslink_link *link, const u8 *frame, size_t len,
		      unsigned int flags, u64 now)
{
	memcpy(link->shown, frame, len);
	gaslink_hart_blank(link->shown, flags & GL_FRAME_DAMAGED);
	gaslink_link_show(link, link->shown, len, flags, now);
}

static void hart_encode(struct gaslink_link *link, u64 now)
{
	size_t preambles = link->xfer->preambles ?: GL_HART_MAX_PREAMBLES;
	size_t len = gaslink_hart_encode(link->xfer, !link->secondary, link->tx + preambles);

	memset(link->tx, PREAMBLE, preambles);
	link->tx_len = preambles + len;
	memset(&link->hart.deframer, 0, sizeof(link->hart.deframer));
	link->hart.junk = JUNK_BYTES;
	hart_show(link, link->tx + preambles, len, GL_FRAME_SENT, now);
}

static void hart_sent(struct gaslink_link *link)
{
	hart_token_at(link, link->sent_end + hart_rt1(link), false);
}

static void hart_pass_token(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			    bool ours, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;

	if (frame->type == GL_HART_BURST || (frame->type == GL_HART_REPLY && frame->bursting))
		h->bursting = BURST_MEMORY;
	else if (frame->type == GL_HART_REPLY && h->bursting)
		h->bursting--;
	if (!ours || h->bursting)
		h->shared_until = now + GL_MS(SHARED_MS);

	if (frame->type == GL_HART_REPLY && !h->bursting)
		hart_token_at(link, ours ? now + RT2 * link->char_time : now, !ours);
	else if (frame->type == GL_HART_BURST && !ours)
		hart_token_at(link, now, true);
	else
		hart_token_at(link, max_t(u64, now, link->sent_end) + hart_rt1(link), false);

	h->frame_end = now;
	h->junk = 0;
	if (link->xfer && (!link->awaiting || now >= link->reply_by))
		link->news = true;
}

static void hart_answer(struct gaslink_link *link, const struct gaslink_hart_frame *frame, u64 now)
{
	u8 code = frame->data[0], status = frame->data[1];

	/* Each master has these flags to itself, and this burst has the other's. */
	if (frame->primary == link->secondary)
		status &= ~(GL_HART_COLD_START | GL_HART_CONFIG_CHANGED);

	if (code & GL_HART_COMM_ERROR) {
		/* The damage may have been to the command byte, even of an earlier request. */
		if (!gaslink_link_in_doubt(link, now))
			gaslink_link_failed(link, -ECOMM, now);
	} else if (frame->command != link->xfer->command) {
		return;
	} else if (frame->count == STATUS_LEN &&
		   (code == GL_HART_BUSY || code == GL_HART_DR_STARTED ||
		    code == GL_HART_DR_RUNNING || code == GL_HART_DR_CONFLICT)) {
		gaslink_link_busy(link, now);
	} else {
		gaslink_link_reply(link, code, status, frame->data + STATUS_LEN,
				   frame->count - STATUS_LEN, now);
	}
}

static void hart_frame(struct gaslink_link *link, u64 now)
{
	struct gaslink_hart_deframer *d = &link->hart.deframer;
	struct gaslink_hart_frame frame;
	bool ours;

	gaslink_hart_parse(d->buf, &frame);
	ours = frame.primary != link->secondary;
	hart_pass_token(link, &frame, ours, now);

	/* Many modems hand our own request back. */
	if (frame.type == GL_HART_REQUEST && ours && gaslink_link_asked(link))
		return;
	hart_show(link, d->buf, d->len, 0, now);

	if (frame.type == GL_HART_BURST)
		memcpy(link->hart.last_burst, d->buf, d->len);
	if (!link->xfer)
		return;

	if (hart_burst_serves(link->xfer, &frame) ||
	    (frame.type == GL_HART_REPLY && ours && gaslink_link_asked(link) &&
	     hart_addresses(link->xfer, &frame)))
		hart_answer(link, &frame, now);
}

static void hart_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;
	struct gaslink_hart_deframer *d = &h->deframer;
	struct gaslink_hart_frame frame;
	enum gaslink_core_push result;

	if (now - link->last_rx > gaslink_link_gap(link))
		memset(d, 0, sizeof(*d));

	result = gaslink_hart_push(d, byte, bad);
	if (result != GL_PUSH_MORE)
		gaslink_link_framed(link, d->preambles + d->len);
	if (result == GL_PUSH_FRAME) {
		hart_frame(link, now);
		return;
	}

	if (result == GL_PUSH_DAMAGED) {
		hart_show(link, d->buf, d->len, GL_FRAME_DAMAGED, now);
		gaslink_hart_parse(d->buf, &frame);
		if (frame.type == GL_HART_REPLY)
			gaslink_link_damaged(link);
		else
			link->counters.bad_checks++;
	} else if (!d->len && !d->preambles && h->junk < JUNK_BYTES &&
		   now - h->frame_end < hart_slow_chars(link, JUNK_CHARS)) {
		/* Were this to cost us the token, such a modem would starve us. */
		h->junk++;
		return;
	}

	h->junk = JUNK_BYTES;
	hart_token_at(link, max_t(u64, now, link->sent_end) + hart_rt1(link), false);
}

static bool hart_expire(struct gaslink_link *link)
{
	return link->hart.deframer.len && !link->hart.deframer.complete;
}

const struct gaslink_link_ops gaslink_hart_link_ops = {
	.tries = 4,
	.char_bits = 11,
	.max_reply = GL_HART_MAX_PREAMBLES + GL_HART_MAX_FRAME,
	/* The other master's longest request and reply take 5.6 s. */
	.patience_ms = 6000,
	.reset = hart_reset,
	.valid = hart_valid,
	.key = hart_key,
	.timeout = hart_timeout,
	.clear_at = hart_clear_at,
	.encode = hart_encode,
	.sent = hart_sent,
	.receive = hart_receive,
	.expire = hart_expire,
};
