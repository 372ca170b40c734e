// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Modbus RTU's link: silences, and telling a reply from an echo.
 *
 * The reply to function 6 equals its request. On a line that echoes, only the
 * second copy is the reply. The link therefore learns from other requests whether
 * the line echoes, and until then does not accept a single copy as the reply.
 */

#include "link-ops.h"

/* The IR700 may take 200 ms, and a USB adapter adds to that. */
#define TIMEOUT_MS		300
/* The standard's minimum for the 3.5-character silence, which applies at high speeds. */
#define MIN_SILENCE_US		1750

#define ECHO_UNKNOWN		(-1)
/* After this many replies without an echo, the line counts as not echoing. */
#define ECHO_MEMORY		4
/* More bytes than this before a reply may have been a damaged echo. */
#define JUNK_BYTES		3
/* Junk after a reply may be held back until a USB adapter's next packet. */
#define TRAILING_CHARS		2
#define TRAILING_MEMORY		16

static void modbus_reset(struct gaslink_link *link, u64 now)
{
	memset(&link->modbus, 0, sizeof(link->modbus));
	link->modbus.echo = ECHO_UNKNOWN;
}

/* A reply identifies the instrument, but not the register. */
static u32 modbus_key(const struct gaslink_xfer *xfer)
{
	return xfer->address;
}

static u64 modbus_timeout(const struct gaslink_link *link)
{
	return GL_MS(TIMEOUT_MS);
}

static u32 modbus_reply_len(const struct gaslink_link *link, u64 now)
{
	return gaslink_modbus_reply_len(link->xfer) + JUNK_BYTES;
}

static u64 modbus_clear_at(struct gaslink_link *link, u64 now)
{
	u64 silence = max_t(u64, 7 * link->char_time >> 1, MIN_SILENCE_US * NSEC_PER_USEC);

	silence = max_t(u64, silence, link->min_silence);
	if (link->modbus.trailing)
		silence += TRAILING_CHARS * link->char_time;

	return link->last_rx + silence;
}

static void modbus_encode(struct gaslink_link *link, u64 now)
{
	struct gaslink_link_modbus *m = &link->modbus;

	link->tx_len = gaslink_modbus_encode(link->xfer, link->tx);
	m->deframer.len = 0;
	m->tail_len = 0;
	m->echoed = false;
	m->trailing -= !!m->trailing;
	gaslink_link_show(link, link->tx, link->tx_len, GL_FRAME_SENT, now);
}

/* Keeps the longest suffix of the received bytes that is a prefix of the request. */
static void modbus_follow_echo(struct gaslink_link *link, u8 byte)
{
	struct gaslink_link_modbus *m = &link->modbus;

	m->tail[m->tail_len++] = byte;
	while (m->tail_len && memcmp(m->tail, link->tx, m->tail_len) != 0)
		memmove(m->tail, m->tail + 1, --m->tail_len);
}

static void modbus_learn_echo(struct gaslink_link *link, size_t frame_len)
{
	struct gaslink_link_modbus *m = &link->modbus;

	if (m->echoed)
		m->echo = ECHO_MEMORY;
	/* The junk may be what is left of an echo, so it takes a second reply to tell. */
	else if (m->echo == ECHO_UNKNOWN && link->received > frame_len)
		m->echo = 1;
	else if (link->received <= frame_len + JUNK_BYTES)
		m->echo = m->echo > 0 ? m->echo - 1 : 0;
}

static void modbus_answer(struct gaslink_link *link, u64 now)
{
	const struct gaslink_modbus_deframer *d = &link->modbus.deframer;
	const u8 *frame = d->buf;

	gaslink_link_framed(link, d->frame_len);
	gaslink_link_show(link, frame, d->frame_len, 0, now);
	modbus_learn_echo(link, d->frame_len);

	if (!(frame[1] & GL_MODBUS_EXCEPTION))
		gaslink_link_reply(link, 0, 0, frame + 2, d->frame_len - 4, now);
	else if (!frame[2])
		gaslink_link_failed(link, -EBADMSG, now);
	else if (frame[2] == GL_MODBUS_BUSY && link->xfer->flags & GASLINK_XFER_READ)
		gaslink_link_busy(link, now);
	else
		gaslink_link_reply(link, frame[2], 0, frame, 0, now);
}

/* The deframer discards a damaged frame, so copy it for the monitor first. */
static size_t modbus_keep(struct gaslink_link *link, u8 byte)
{
	const struct gaslink_modbus_deframer *d = &link->modbus.deframer;
	size_t len = d->frame_len ? 0 : d->len;

	static_assert(sizeof(link->shown) > sizeof(d->buf), "too small");
	memcpy(link->shown, d->buf, len);
	link->shown[len] = byte;

	return len + 1;
}

static void modbus_receive(struct gaslink_link *link, u8 byte, bool bad, u64 now)
{
	struct gaslink_link_modbus *m = &link->modbus;
	enum gaslink_core_push result;
	bool single;
	size_t kept;

	if (!gaslink_link_asked(link)) {
		m->trailing = TRAILING_MEMORY;
		return;
	}

	single = link->xfer->command == GL_MODBUS_WRITE_ONE;
	kept = modbus_keep(link, byte);
	result = gaslink_modbus_push(&m->deframer, link->xfer, byte, bad);
	result = gaslink_link_check_flags(link, result, m->deframer.frame_len);

	if (!m->echoed && (m->echo || !single)) {
		modbus_follow_echo(link, byte);
		if (m->tail_len == link->tx_len) {
			gaslink_link_framed(link, link->tx_len);
			m->echoed = true;
			link->counters.echoes++;
			m->deframer.len = 0;
			if (!single)
				m->echo = ECHO_MEMORY;
			return;
		}

		/* The start of an echo can look like a whole reply, or like a damaged one. */
		if (result == GL_PUSH_FRAME && m->echo && m->tail_len >= m->deframer.frame_len)
			return;
		if (result == GL_PUSH_DAMAGED && m->tail_len > 2)
			return;
	}

	if (result == GL_PUSH_FRAME) {
		modbus_answer(link, now);
	} else if (result == GL_PUSH_DAMAGED) {
		gaslink_link_show(link, link->shown, kept, GL_FRAME_DAMAGED, now);
		gaslink_link_damaged(link);
	}
}

static bool modbus_expire(struct gaslink_link *link)
{
	struct gaslink_link_modbus *m = &link->modbus;

	/* An echo needs no instrument, so silence shows that there is none, unless one was seen. */
	if (m->echo == ECHO_UNKNOWN && !link->received)
		m->echo = 0;

	return m->deframer.len > 2;
}

const struct gaslink_link_ops gaslink_modbus_link_ops = {
	.tries = 3,
	.char_bits = 10,
	.max_reply = GL_MODBUS_MAX_FRAME,
	.shared_errors = GL_BYTE_PARITY,
	.access_timeout_ms = 2000,
	.reset = modbus_reset,
	.valid = gaslink_modbus_valid,
	.key = modbus_key,
	.timeout = modbus_timeout,
	.reply_len = modbus_reply_len,
	.clear_at = modbus_clear_at,
	.encode = modbus_encode,
	.receive = modbus_receive,
	.expire = modbus_expire,
};
