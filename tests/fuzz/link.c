// SPDX-License-Identifier: BSD-2-Clause
/*
 * The link, under any order of requests, bytes, carriers, pauses and aborts.
 * Each exchange must end in bounded time, and no write may be sent twice
 * unless a HART device has asked for that.
 */

#include "fuzz.h"
#include "unit/line.h"
#include "unit/seal.h"

enum operation { START, BYTES, FRAME, REPLY, ECHO, PAUSE, ABORT, SENT_LATE, OPERATIONS };

struct run {
	struct input in;
	struct line line;
	struct gaslink_xfer xfer;
	bool going;
	bool carrier;
	bool frames_came;	/* since the last request */
};

static void far_send(struct line *line)
{
	struct run *r = far_end(line, struct run);

	assert(line->link.tx_len <= sizeof(line->link.tx));
	if (r->xfer.tries > 1 && !(r->xfer.flags & GASLINK_XFER_READ))
		assert(line->link.protocol == GL_PROTO_HART && r->frames_came);
	r->frames_came = false;
}

static u64 far_next(struct line *line)
{
	return GL_NEVER;
}

static bool far_fetch(struct line *line, struct line_byte *byte)
{
	return false;
}

static bool far_carrier(struct line *line)
{
	return far_end(line, struct run)->carrier;
}

static void monitor(struct gaslink_link *link, const u8 *frame, size_t len, unsigned int flags,
		    u64 now)
{
	assert(len >= 4 && len <= GL_MAX_FRAME);
	if (!(flags & (GL_FRAME_SENT | GL_FRAME_DAMAGED)))
		far_end(link, struct run)->frames_came = true;
}

static void pass(struct run *r, u64 time)
{
	u64 until = r->line.now + time;

	if (r->going && line_run(&r->line, until) != -EINPROGRESS) {
		r->going = false;
		assert(r->xfer.reply_len <= sizeof(r->xfer.reply) && r->xfer.time <= r->line.now);
		assert(r->line.link.result || r->xfer.tries || r->xfer.flags & GASLINK_XFER_BURST);
	}
	r->line.now = until;
}

static void feed(struct run *r, const u8 *bytes, size_t len)
{
	gaslink_link_receive(&r->line.link, bytes, NULL, len, r->line.now);
}

static void start(struct run *r)
{
	struct gaslink_xfer *xfer = &r->xfer;

	if (r->going)
		return;

	xfer->flags = take(&r->in) % 16;
	xfer->address = take(&r->in);
	xfer->command = take(&r->in);
	xfer->timeout_ms = take(&r->in) * 10;
	xfer->len = take(&r->in);
	take_bytes(&r->in, xfer->data, min_t(int, xfer->len, 6));
	r->going = !gaslink_link_start(&r->line.link, xfer, r->line.now);
}

/* A frame with a right check. A reply is also given the request's address and command. */
static void frame(struct run *r, bool reply)
{
	const struct gaslink_link *link = &r->line.link;
	size_t len = 0, count = take(&r->in);
	u8 bytes[300] = {};

	if (link->protocol == GL_PROTO_HART) {
		feed(r, (const u8 *)"\xff\xff", 2);
		len = r->xfer.flags & GASLINK_XFER_LONG ? 8 : 4;
		bytes[0] = (len == 8 ? 0x80 : 0) | (take(&r->in) & 7);
		bytes[1] = (take(&r->in) & 0xc0) | (len == 8 ? 0 : r->xfer.address);
		bytes[len - 2] = r->xfer.command;
		bytes[len - 1] = count;
	} else if (link->protocol == GL_PROTO_7911) {
		feed(r, (const u8 *)"\x02", 1);
		bytes[len++] = r->xfer.command;
	} else {
		bytes[len++] = r->xfer.address;
		bytes[len++] = r->xfer.command;
	}

	if (!reply)
		len = 0;
	take_bytes(&r->in, bytes + len, count);
	feed(r, bytes, seal(link->protocol, bytes, len + count));
}

static void operate(struct run *r, u8 choice)
{
	struct gaslink_link *link = &r->line.link;
	unsigned int size = choice / OPERATIONS;
	u8 bytes[256 / OPERATIONS], errors[256 / OPERATIONS];
	size_t count = 0;
	bool bad;

	switch (choice % OPERATIONS) {
	case START:
		start(r);
		break;
	case BYTES:
		while (size--) {
			bytes[count] = take_char(&r->in, &bad);
			errors[count++] = bad ? GL_BYTE_FRAMING + (choice & BIT(3) ? 1 : 0) : 0;
		}
		gaslink_link_receive(link, bytes, errors, count, r->line.now);
		break;
	case FRAME:
	case REPLY:
		frame(r, choice % OPERATIONS == REPLY);
		break;
	case ECHO:
		feed(r, link->tx, link->tx_len);
		break;
	case PAUSE:
		pass(r, GL_MS(size * size * 3));
		break;
	case ABORT:
		r->carrier = size & 1;
		if (size & 2)
			break;
		gaslink_link_abort(link, -ECANCELED, r->line.now);
		break;
	case SENT_LATE:
		gaslink_link_sent(link, r->line.now);
	}
	pass(r, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct run r = {
		.in = { data, size },
		.line = {
			.send = far_send, .next = far_next, .fetch = far_fetch,
			.carrier = far_carrier,
		},
	};
	u8 choice = take(&r.in);

	r.line.link.secondary = choice & 0x80;
	r.line.link.carrier_detect = (choice >> 4 & 7) % (GL_CARRIER_AUTO + 1);
	r.line.link.monitor = monitor;
	line_open(&r.line, GL_PROTO_HART + choice % 3);
	while (r.in.size)
		operate(&r, take(&r.in));

	/* Three tries of a span, after a doubt as long. */
	pass(&r, GL_MS(150000));
	assert(!r.going);

	return 0;
}
