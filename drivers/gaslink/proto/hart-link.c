// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* HART's data link: matching replies to requests. hart-token.c decides when to send. */

#include "hart-token.h"
#include "link-ops.h"

/* Modems can add this many junk bytes to a frame when the carrier drops. */
#define JUNK_BYTES		2
#define JUNK_CHARS		6

#define PREAMBLE		0xff
#define STATUS_LEN		2
#define READ_IDENTITY		0

/* The bytes of a long frame that its byte count does not include */
#define FRAME_OVERHEAD		(GL_HART_MAX_PREAMBLES + 9)
#define MAX_REPLY		(GL_HART_MAX_PREAMBLES + GL_HART_MAX_FRAME)
/* The byte count of command 48's longest reply; those to 0, 1, 2 and 3 are shorter. */
#define USUAL_COUNT		27
#define USUAL_FRAME		(FRAME_OVERHEAD + USUAL_COUNT)

static void hart_reset(struct gaslink_link *link, u64 now)
{
	memset(&link->hart, 0, sizeof(link->hart));
	link->hart.longest[READ_IDENTITY] = USUAL_COUNT;
	gaslink_token_reset(link, now);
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
	return gaslink_hart_slow_chars(link, GL_HART_RT1_PRIMARY);
}

/*
 * Allowing for the longest possible frame would make each try take 3 s if the
 * device is offline. A read therefore assumes the length of earlier replies to its
 * command. The exception is after a garbled try, which happens if a retry collides
 * with a longer reply.
 */
static u32 hart_reply_len(const struct gaslink_link *link, u64 now)
{
	const struct gaslink_link_hart *h = &link->hart;
	const struct gaslink_xfer *xfer = link->xfer;
	u32 count = h->longest[xfer->command], len = MAX_REPLY;

	/* Each byte of a request may name one more variable. */
	if (count && xfer->flags & GASLINK_XFER_READ && !link->garbled)
		len = min_t(u32, len, FRAME_OVERHEAD + max_t(u32, count, USUAL_COUNT) +
				      xfer->len * GL_HART_SLOT_SIZE);

	/* A burst, or the other master's request and its reply, can follow without a pause. */
	if (h->bursting)
		len += USUAL_FRAME;
	if (now < h->master_until)
		len += 2 * USUAL_FRAME;

	return len;
}

static u64 hart_held(const struct gaslink_link *link, u64 most, u64 now)
{
	if (!link->hart.carrier.trusted || link->hart.carrier.suspect)
		return most;

	/* A reply, and the other master's request and reply, each of maximum length */
	return gaslink_carrier_reply_held(link, now) ? link->char_time * 3 * MAX_REPLY : 0;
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
	struct gaslink_hart_frame burst;

	gaslink_hart_parse(link->hart.last_burst, &burst);

	return gaslink_token_clear_at(link, hart_burst_serves(link->xfer, &burst), now);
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

static void hart_answer(struct gaslink_link *link, const struct gaslink_hart_frame *frame, u64 now)
{
	u8 code = frame->data[0], status = frame->data[1];

	/*
	 * These flags are kept separately for each master, and this burst has the
	 * other master's.
	 */
	if (frame->primary == link->secondary)
		status &= ~(GL_HART_COLD_START | GL_HART_CONFIG_CHANGED);

	if (code & GL_HART_COMM_ERROR) {
		/* The damage may have been to the command byte, even of an earlier request. */
		if (!gaslink_link_reply_due(link, now))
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
	struct gaslink_link_hart *h = &link->hart;
	struct gaslink_hart_deframer *d = &h->deframer;
	struct gaslink_hart_frame frame;
	bool ours;

	gaslink_hart_parse(d->buf, &frame);
	ours = frame.primary != link->secondary;
	gaslink_token_frame(link, &frame, now);
	h->junk = 0;
	if (link->xfer && (!link->awaiting || link->receiver.time >= link->reply_by))
		link->wake_now = true;
	if (frame.type != GL_HART_REQUEST && frame.count > STATUS_LEN)
		h->longest[frame.command] = max_t(u8, h->longest[frame.command], frame.count);

	/* Many modems echo our request. */
	if (frame.type == GL_HART_REQUEST && ours && gaslink_link_asked(link)) {
		link->counters.echoes++;
		return;
	}
	hart_show(link, d->buf, d->len, 0, now);

	if (frame.type == GL_HART_BURST) {
		memcpy(h->last_burst, d->buf, d->len);
		h->burst_len = d->preambles + d->len;
	}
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
	result = gaslink_link_check_flags(link, result, d->len);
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
		   now - h->frame_end < gaslink_hart_slow_chars(link, JUNK_CHARS)) {
		/*
		 * Ignore the junk. If it cancelled the token, we could never send
		 * through such a modem.
		 */
		h->junk++;
		return;
	}

	h->junk = JUNK_BYTES;
	gaslink_token_noise(link, now);
}

static bool hart_expire(struct gaslink_link *link)
{
	gaslink_token_unanswered(link);

	return link->hart.deframer.len && !link->hart.deframer.complete;
}

const struct gaslink_link_ops gaslink_hart_link_ops = {
	.tries = 4,
	.char_bits = 11,
	.max_reply = MAX_REPLY,
	/* HART's XOR check is too weak to ignore a parity error. */
	.shared_errors = GL_BYTE_FRAMING,
	/* The other master's longest request and reply take 5.6 s. */
	.access_timeout_ms = 6000,
	.reset = hart_reset,
	.valid = hart_valid,
	.key = hart_key,
	.timeout = hart_timeout,
	.reply_len = hart_reply_len,
	.held = hart_held,
	.clear_at = hart_clear_at,
	.encode = hart_encode,
	.sent = gaslink_token_sent,
	.receive = hart_receive,
	.missed = gaslink_token_noise,
	.wants_carrier = gaslink_carrier_wanted,
	.carrier = gaslink_token_carrier,
	.expire = hart_expire,
};
