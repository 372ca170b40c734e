// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The 7911's link: point to point, with no silence needed between frames. */

#include "link-ops.h"

/* After anything but a whole frame, let the line settle for this long. */
#define SETTLE_CHARS		4

static void crestline_reset(struct gaslink_link *link, u64 now)
{
	memset(&link->crestline, 0, sizeof(link->crestline));
}

static bool crestline_valid(const struct gaslink_xfer *xfer)
{
	return !xfer->address && xfer->command >= ' ' && xfer->command <= '~';
}

/* Replies with no data are alike enough to be mistaken for each other. */
static u32 crestline_key(const struct gaslink_xfer *xfer)
{
	return xfer->flags & GASLINK_XFER_READ ? xfer->command : 0;
}

static u64 crestline_timeout(const struct gaslink_link *link)
{
	return GL_MS(gaslink_crestline_timeout_ms(link->xfer->command));
}

static u64 crestline_clear_at(struct gaslink_link *link, u64 now)
{
	return link->crestline.complete ? now : link->last_rx + SETTLE_CHARS * link->char_time;
}

static void crestline_encode(struct gaslink_link *link, u64 now)
{
	link->tx_len = gaslink_crestline_encode(link->xfer, link->tx);
	link->crestline.len = 0;
	link->crestline.complete = false;
	gaslink_link_show(link, link->tx, link->tx_len, GL_FRAME_SENT, now);
}

static void crestline_answer(struct gaslink_link *link,
			     const struct gaslink_crestline_frame *frame, u64 now)
{
	bool nak = frame->command == GL_7911_NAK;

	if (!gaslink_crestline_fits(link->xfer, frame)) {
		link->counters.bad_checks++;
		gaslink_link_damaged(link, now);
	} else if (nak && frame->status & GL_7911_BAD_CHECKSUM) {
		gaslink_link_failed(link, -ECOMM, now);
	} else {
		gaslink_link_reply(link, nak ? GL_7911_NAK : 0, frame->status, frame->data,
				   frame->len, now);
	}
}

static void crestline_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now)
{
	struct gaslink_crestline_deframer *d = &link->crestline;
	struct gaslink_crestline_frame frame;
	enum gaslink_core_push result = gaslink_crestline_push(d, byte, bad);

	if (result == GL_PUSH_MORE)
		return;

	gaslink_link_framed(link, d->len);
	gaslink_crestline_parse(d->buf, d->len, &frame);

	if (result == GL_PUSH_DAMAGED) {
		link->counters.bad_checks++;
		gaslink_link_show(link, d->buf, d->len, GL_FRAME_DAMAGED, now);
		if (frame.reply)
			gaslink_link_damaged(link, now);
		return;
	}

	/* A frame without status is our own request, come back. */
	if (!frame.reply)
		return;

	gaslink_link_show(link, d->buf, d->len, 0, now);
	if (gaslink_link_asked(link) && gaslink_crestline_answers(link->xfer->command, frame.command))
		crestline_answer(link, &frame, now);
}

const struct gaslink_link_ops gaslink_crestline_link_ops = {
	.tries = 3,
	.char_bits = 10,
	.max_reply = GL_7911_MAX_FRAME,
	.patience_ms = 2000,
	.reset = crestline_reset,
	.valid = crestline_valid,
	.key = crestline_key,
	.timeout = crestline_timeout,
	.clear_at = crestline_clear_at,
	.encode = crestline_encode,
	.receive = crestline_receive,
};
