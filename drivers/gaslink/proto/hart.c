// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* HART frames: preambles, delimiter, address, command, count, data, XOR. */

#include "hart.h"

#define PREAMBLE		0xff
#define PREAMBLES_NEEDED	2

#define DELIMITER_LONG		BIT(7)
#define DELIMITER_EXPANSION(d)	(((d) >> 5) & 3)
#define DELIMITER_PHYSICAL	GENMASK(4, 3)
#define DELIMITER_TYPE		GENMASK(2, 0)

#define ADDRESS_PRIMARY		BIT(7)
#define ADDRESS_BURST		BIT(6)
#define ADDRESS_MASK		GENMASK(5, 0)

#define XGARDIQ_SET_PASSWORD	135
#define XGARDIQ_UNLOCK		137

/* The reply to command 0 */
#define ID_MARK			254
#define ID_TYPE			1
#define ID_PREAMBLES		3
#define ID_REVISION		4
#define ID_SOFTWARE		6
#define ID_DEVICE		9
#define ID_CHANGES		14
#define ID_LEN_HART5		12

static u8 hart_xor(const u8 *buf, size_t len)
{
	u8 check = 0;

	while (len--)
		check ^= *buf++;

	return check;
}

static size_t hart_address_len(u8 delimiter)
{
	return delimiter & DELIMITER_LONG ? 5 : 1;
}

/* From the delimiter to the byte count. */
static size_t hart_header_len(u8 delimiter)
{
	return 1 + hart_address_len(delimiter) + DELIMITER_EXPANSION(delimiter) + 2;
}

/* Writes the request without its preambles, and returns its length. */
size_t gaslink_hart_encode(const struct gaslink_xfer *xfer, bool primary, u8 *buf)
{
	size_t len;

	if (xfer->flags & GASLINK_XFER_LONG) {
		buf[0] = GL_HART_REQUEST | DELIMITER_LONG;
		memcpy(buf + 1, xfer->unique, sizeof(xfer->unique));
	} else {
		buf[0] = GL_HART_REQUEST;
		buf[1] = xfer->address;
	}
	buf[1] = (buf[1] & ADDRESS_MASK) | (primary ? ADDRESS_PRIMARY : 0);

	len = hart_header_len(buf[0]);
	buf[len - 2] = xfer->command;
	buf[len - 1] = xfer->len;
	memcpy(buf + len, xfer->data, xfer->len);
	len += xfer->len;
	buf[len] = hart_xor(buf, len);

	return len + 1;
}

static bool hart_is_delimiter(u8 byte)
{
	u8 type = byte & DELIMITER_TYPE;

	return !(byte & DELIMITER_PHYSICAL) &&
	       (type == GL_HART_BURST || type == GL_HART_REQUEST || type == GL_HART_REPLY);
}

static void hart_find_start(struct gaslink_hart_deframer *d, u8 byte, bool bad)
{
	if (!bad && byte == PREAMBLE) {
		d->preambles = min_t(int, d->preambles + 1, GL_HART_MAX_PREAMBLES);
	} else if (!bad && d->preambles >= PREAMBLES_NEEDED && hart_is_delimiter(byte)) {
		d->buf[d->len++] = byte;
		d->bad = false;
	} else {
		d->preambles = 0;
	}
}

/**
 * gaslink_hart_push() - take one received byte
 * @d: the deframer
 * @byte: the byte
 * @bad: it came with a parity, framing or overrun error
 *
 * Return: whether @d now holds a frame, and whether that frame is valid.
 */
enum gaslink_core_push gaslink_hart_push(struct gaslink_hart_deframer *d, u8 byte, bool bad)
{
	size_t header;

	if (d->complete) {
		d->complete = false;
		d->preambles = 0;
		d->len = 0;
	}
	if (!d->len) {
		hart_find_start(d, byte, bad);
		return GL_PUSH_MORE;
	}

	d->buf[d->len++] = byte;
	d->bad |= bad;
	header = hart_header_len(d->buf[0]);

	/* There is no command 255: a false start ran into a frame's preambles. */
	if (d->len == header - 1 && byte == PREAMBLE) {
		for (d->preambles = 0; d->buf[--d->len] == PREAMBLE;)
			d->preambles++;
		d->len = 0;
		return GL_PUSH_MORE;
	}
	if (d->len < header || d->len <= header + d->buf[header - 1])
		return GL_PUSH_MORE;

	d->complete = true;
	if (d->bad || hart_xor(d->buf, d->len))
		return GL_PUSH_DAMAGED;
	if ((d->buf[0] & DELIMITER_TYPE) != GL_HART_REQUEST && d->buf[header - 1] < 2)
		return GL_PUSH_DAMAGED;

	return GL_PUSH_FRAME;
}

/* @buf is a whole frame, from the encoder or the deframer. */
void gaslink_hart_parse(const u8 *buf, struct gaslink_hart_frame *frame)
{
	size_t header = hart_header_len(buf[0]);

	*frame = (struct gaslink_hart_frame) {
		.type = buf[0] & DELIMITER_TYPE,
		.primary = buf[1] & ADDRESS_PRIMARY,
		.bursting = buf[1] & ADDRESS_BURST,
		.address_len = hart_address_len(buf[0]),
		.command = buf[header - 2],
		.count = buf[header - 1],
		.data = buf + header,
	};
	memcpy(frame->address, buf + 1, frame->address_len);
	frame->address[0] &= ADDRESS_MASK;
}

static bool hart_has_password(const struct gaslink_hart_frame *frame)
{
	if (frame->command != XGARDIQ_SET_PASSWORD && frame->command != XGARDIQ_UNLOCK)
		return false;

	/* A short address does not tell which device it is. */
	return frame->address_len == 1 ||
	       get_unaligned_be16(frame->address) == (GL_HART_XGARDIQ & GENMASK(13, 0));
}

/**
 * gaslink_hart_blank() - blank any password in a whole frame
 * @buf: the frame
 * @damaged: its header cannot be trusted, so any data may be a password
 */
void gaslink_hart_blank(u8 *buf, bool damaged)
{
	size_t header = hart_header_len(buf[0]);
	struct gaslink_hart_frame frame;
	size_t keep = 0;

	gaslink_hart_parse(buf, &frame);
	if (!damaged && !hart_has_password(&frame))
		return;
	if (!damaged && frame.type != GL_HART_REQUEST)
		keep = 2;

	/* Recompute the check byte, which would otherwise reveal eight bits of the password. */
	memset(buf + header + keep, 0, frame.count - keep);
	buf[header + frame.count] = hart_xor(buf, header + frame.count) ^ damaged;
}

/* Other response codes are warnings, whose replies carry their data. */
bool gaslink_hart_is_error(u8 code)
{
	switch (code) {
	case 0:
	case 8:
	case 14:
	case 24 ... 27:
	case 30 ... 31:
	case 96 ... 127:
		return false;
	default:
		return true;
	}
}

/* Decodes the reply to command 0, 11 or 21. */
int gaslink_hart_identity(const struct gaslink_xfer *xfer, struct gaslink_hart_identity *id)
{
	const u8 *d = xfer->reply;

	if (gaslink_hart_is_error(xfer->code) || xfer->reply_len < ID_LEN_HART5 || d[0] != ID_MARK)
		return -EREMOTEIO;

	*id = (struct gaslink_hart_identity) {
		.unique = { d[ID_TYPE] & ADDRESS_MASK, d[ID_TYPE + 1],
			    d[ID_DEVICE], d[ID_DEVICE + 1], d[ID_DEVICE + 2] },
		.type = get_unaligned_be16(d + ID_TYPE),
		.id = d[ID_DEVICE] << 16 | get_unaligned_be16(d + ID_DEVICE + 1),
		.revision = d[ID_REVISION],
		.software = d[ID_SOFTWARE],
		.preambles = max_t(u8, GL_HART_MIN_PREAMBLES,
				   min_t(u8, d[ID_PREAMBLES], GL_HART_MAX_PREAMBLES)),
	};
	if (id->revision >= 6 && xfer->reply_len >= ID_CHANGES + 2)
		id->changes = get_unaligned_be16(d + ID_CHANGES);

	return 0;
}
