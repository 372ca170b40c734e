// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The 7911's link: point to point, with no silence needed between frames. */

#include "link-ops.h"

/* After anything but a whole frame, let the line settle for this long. */
#define SETTLE_CHARS		4

#define READ_EEPROM		0x3a
/* The reply to $4B. Only a block of EEPROM is longer. */
#define LONGEST_READING		68

/* Only a reply ends with a status before the checksum. */
#define TAG_FIRST_DATA		0x8
#define TAG_LAST_STATUS		0xc
#define TAGS_OF_TAIL		0xcbed
#define TAGS_OF_TAIL_SWAPPED	0xbced

static void crestline_reset(struct gaslink_link *link, u64 now)
{
	memset(&link->crestline, 0, sizeof(link->crestline));
}

static bool crestline_valid(const struct gaslink_xfer *xfer)
{
	return !xfer->address && xfer->command >= ' ' && xfer->command <= '~';
}

static u32 crestline_key(const struct gaslink_xfer *xfer)
{
	return gaslink_crestline_printed(xfer->command);
}

static u64 crestline_timeout(const struct gaslink_link *link)
{
	return GL_MS(gaslink_crestline_timeout_ms(link->xfer->command));
}

static u32 crestline_reply_len(const struct gaslink_link *link, u64 now)
{
	return link->xfer->command == READ_EEPROM ? GL_7911_MAX_FRAME : LONGEST_READING;
}

static u64 crestline_clear_at(struct gaslink_link *link, u64 now)
{
	if (link->crestline.deframer.complete)
		return now;

	return link->last_rx + SETTLE_CHARS * link->char_time;
}

static void crestline_encode(struct gaslink_link *link, u64 now)
{
	link->tx_len = gaslink_crestline_encode(link->xfer, link->tx);
	link->crestline.deframer.len = 0;
	link->crestline.deframer.complete = false;
	link->crestline.tags = 0;
	link->crestline.begun = false;
	gaslink_link_show(link, link->tx, link->tx_len, GL_FRAME_SENT, now);
}

/* Is this byte a data or status nibble that an echo of the request cannot have there? */
static bool crestline_is_reply_byte(const struct gaslink_link *link, size_t pos)
{
	u8 tag = GL_7911_TAG(link->crestline.deframer.buf[pos]);

	return tag >= TAG_FIRST_DATA && tag <= TAG_LAST_STATUS &&
	       (pos >= link->tx_len || tag != GL_7911_TAG(link->tx[pos]));
}

/* Has a reply begun? Two such bytes are required, because one could be a flipped bit. */
static bool crestline_has_head(const struct gaslink_link *link)
{
	const struct gaslink_crestline_deframer *d = &link->crestline.deframer;

	return !d->complete && d->len >= 4 &&
	       gaslink_crestline_answers(link->xfer->command, d->buf[1]) &&
	       crestline_is_reply_byte(link, d->len - 1) &&
	       crestline_is_reply_byte(link, d->len - 2);
}

static bool crestline_has_reply(const struct gaslink_link *link)
{
	u16 tags = link->crestline.tags;

	return tags == TAGS_OF_TAIL || tags == TAGS_OF_TAIL_SWAPPED || crestline_has_head(link);
}

static bool crestline_expire(struct gaslink_link *link)
{
	return link->crestline.begun;
}

static void crestline_answer(struct gaslink_link *link,
			     const struct gaslink_crestline_frame *frame, u64 now)
{
	bool nak = frame->command == GL_7911_NAK;

	/* A NAK does not name the command, so it may belong to an earlier request. */
	if (nak && gaslink_link_reply_due(link, now))
		return;

	if (!gaslink_crestline_fits(link->xfer, frame))
		gaslink_link_damaged(link);
	else if (nak && frame->status & GL_7911_BAD_CHECKSUM)
		gaslink_link_failed(link, -ECOMM, now);
	else
		gaslink_link_reply(link, nak ? GL_7911_NAK : 0, frame->status, frame->data,
				   frame->len, now);
}

static void crestline_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now)
{
	struct gaslink_crestline_deframer *d = &link->crestline.deframer;
	enum gaslink_core_push result = gaslink_crestline_push(d, byte, bad);
	struct gaslink_crestline_frame frame;

	result = gaslink_link_check_flags(link, result, d->len);

	/*
	 * A complete, valid frame may be the reply to another request, so its tail
	 * does not count.
	 */
	link->crestline.tags = link->crestline.tags << 4 | GL_7911_TAG(byte);
	if (result == GL_PUSH_FRAME)
		link->crestline.tags = 0;
	if (link->awaiting && !link->crestline.begun && crestline_has_reply(link)) {
		link->crestline.begun = true;
		gaslink_link_reply_begun(link, now);
	}
	if (result == GL_PUSH_MORE)
		return;

	gaslink_link_framed(link, d->len);
	if (result == GL_PUSH_DAMAGED) {
		gaslink_link_show(link, d->buf, d->len, GL_FRAME_DAMAGED, now);
		gaslink_link_damaged(link);
		return;
	}

	/* A frame without a status is an echo of our request. */
	gaslink_crestline_parse(d->buf, d->len, &frame);
	if (!frame.reply) {
		link->counters.echoes++;
		return;
	}

	gaslink_link_show(link, d->buf, d->len, 0, now);
	if (gaslink_link_asked(link) &&
	    gaslink_crestline_answers(link->xfer->command, frame.command))
		crestline_answer(link, &frame, now);
}

const struct gaslink_link_ops gaslink_crestline_link_ops = {
	.tries = 3,
	.char_bits = 10,
	.max_reply = GL_7911_MAX_FRAME,
	.shared_errors = GL_BYTE_FRAMING,
	.access_timeout_ms = 2000,
	.reset = crestline_reset,
	.valid = crestline_valid,
	.key = crestline_key,
	.timeout = crestline_timeout,
	.reply_len = crestline_reply_len,
	.clear_at = crestline_clear_at,
	.encode = crestline_encode,
	.receive = crestline_receive,
	.expire = crestline_expire,
};
