// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Frames of the Crestline 7911 bench. Text is sent as 7-bit ASCII. A number is sent
 * as one nibble per byte, and each byte's high nibble is a tag for the number's
 * type.
 */

#include "crestline.h"

#define STX			0x02

#define TAG			GL_7911_TAG
#define NIBBLE(byte)		((byte) & 0x0f)
/* The tags of 16- and 24-bit values are the next two. */
#define TAG_8			0x8
#define TAG_STATUS_LOW		0xb
#define TAG_STATUS_HIGH		0xc
#define TAG_CHECK_LOW		0xd
#define TAG_CHECK_HIGH		0xe

#define FIRST_COMMAND		0x30
#define DEFAULT_TIMEOUT_MS	2000
#define BLOCK_COUNT_OFFSET	4

/**
 * struct crestline_command - the format of the reply to a command
 * @reply: one letter per field: b, w, t for 8, 16, 24 bits, and a for a character
 * @other: an alternative format of the reply
 * @printed: the command byte that the manual shows in the reply, if it differs from the
 *	request's
 * @timeout_s: the time-out, if not the usual one
 *
 * The checksum is a plain sum. Checking each reply's length and tags detects most
 * of the errors that it misses.
 */
struct crestline_command {
	const char *reply;
	const char *other;
	u8 printed;
	u8 timeout_s;
};

#define TEXT_21			"aaaaaaaaaaaaaaaaaaaaa"

static const struct crestline_command crestline_commands[] = {
	[0x30 - FIRST_COMMAND] = { .reply = "" },
	[0x31 - FIRST_COMMAND] = { .reply = "wwwwwwt" },
	[0x32 - FIRST_COMMAND] = { .reply = "wwbbbbb" },
	[0x33 - FIRST_COMMAND] = { .reply = "wwwwwwwwt" },
	[0x34 - FIRST_COMMAND] = { .reply = "bbbbbbbb" },
	[0x35 - FIRST_COMMAND] = { .reply = "", .timeout_s = 15 },
	[0x36 - FIRST_COMMAND] = { .reply = "", .timeout_s = 20 },
	[0x37 - FIRST_COMMAND] = { .reply = "w" },
	[0x38 - FIRST_COMMAND] = { .reply = "", .printed = 0x30 },
	[0x39 - FIRST_COMMAND] = { .reply = "b" },
	[0x3a - FIRST_COMMAND] = { .timeout_s = 4 },
	[0x3b - FIRST_COMMAND] = { .reply = "wb" },
	[0x3c - FIRST_COMMAND] = { .reply = "", .other = "wb", .timeout_s = 4 },
	[0x3d - FIRST_COMMAND] = { .reply = TEXT_21 "bbbbbww", .other = TEXT_21 "abbbbbww" },
	[0x3e - FIRST_COMMAND] = { .reply = "bbbb" },
	[0x3f - FIRST_COMMAND] = { .reply = "b" },
	[0x40 - FIRST_COMMAND] = { .reply = "" },
	[0x41 - FIRST_COMMAND] = { .reply = "", .printed = 0x40 },
	[0x42 - FIRST_COMMAND] = { .reply = "" },
	[0x43 - FIRST_COMMAND] = { .reply = "", .printed = 0x40 },
	[0x44 - FIRST_COMMAND] = { .reply = "", .printed = 0x40 },
	[0x45 - FIRST_COMMAND] = { .reply = "" },
	[0x46 - FIRST_COMMAND] = { .reply = "b" },
	[0x47 - FIRST_COMMAND] = { .reply = "", .printed = 0x46 },
	[0x48 - FIRST_COMMAND] = { .reply = "a", .other = "aa" },
	[0x49 - FIRST_COMMAND] = { .reply = "" },
	[0x4a - FIRST_COMMAND] = { .reply = "bbb" },
	[0x4b - FIRST_COMMAND] = { .reply = "wwwwwwtwwwwwwbbb" },
	[0x4c - FIRST_COMMAND] = { .reply = "" },
};

static const struct crestline_command *crestline_command(u8 command)
{
	static const struct crestline_command unknown;
	u8 index = command - FIRST_COMMAND;

	return index < ARRAY_SIZE(crestline_commands) ? &crestline_commands[index] : &unknown;
}

static u8 crestline_sum(const u8 *buf, size_t len)
{
	u8 sum = 0;

	while (len--)
		sum += *buf++;

	return sum;
}

size_t gaslink_crestline_encode(const struct gaslink_xfer *xfer, u8 *buf)
{
	size_t len = 2 + xfer->len;
	u8 sum;

	buf[0] = STX;
	buf[1] = xfer->command;
	memcpy(buf + 2, xfer->data, xfer->len);

	sum = crestline_sum(buf + 1, len - 1);
	buf[len++] = TAG_CHECK_HIGH << 4 | sum >> 4;
	buf[len++] = TAG_CHECK_LOW << 4 | NIBBLE(sum);

	return len;
}

/**
 * gaslink_crestline_push() - take one received byte
 * @d: the deframer
 * @byte: the byte
 * @bad: it came with a parity, framing or overrun error
 *
 * Return: whether @d now holds a frame, and whether that frame is valid.
 */
enum gaslink_core_push gaslink_crestline_push(struct gaslink_crestline_deframer *d,
					      u8 byte, bool bad)
{
	/* The bench id may be 2, which is also STX. */
	bool is_id = d->len == 2 && d->buf[1] == GL_7911_ID;
	u8 high;

	if (d->complete || d->len == sizeof(d->buf) || (byte == STX && !bad && !is_id)) {
		d->complete = false;
		d->bad = false;
		d->len = 0;
	}
	if (!d->len && (byte != STX || bad))
		return GL_PUSH_MORE;

	d->buf[d->len++] = byte;
	d->bad |= bad;
	if (d->len < 4 || TAG(byte) != TAG_CHECK_LOW)
		return GL_PUSH_MORE;

	d->complete = true;
	high = d->buf[d->len - 2];
	if (d->bad || TAG(high) != TAG_CHECK_HIGH ||
	    crestline_sum(d->buf + 1, d->len - 3) != (NIBBLE(high) << 4 | NIBBLE(byte)))
		return GL_PUSH_DAMAGED;

	return GL_PUSH_FRAME;
}

/* @buf is a whole frame, from the encoder or the deframer. */
void gaslink_crestline_parse(const u8 *buf, size_t len, struct gaslink_crestline_frame *frame)
{
	u8 high, low;

	*frame = (struct gaslink_crestline_frame) {
		.command = buf[1],
		.len = len - 4,
		.data = buf + 2,
	};
	if (frame->len < 2)
		return;

	/* The manual prints the status nibbles in both orders. */
	high = max_t(u8, buf[len - 4], buf[len - 3]);
	low = min_t(u8, buf[len - 4], buf[len - 3]);
	if (TAG(high) == TAG_STATUS_HIGH && TAG(low) == TAG_STATUS_LOW) {
		frame->reply = true;
		frame->status = NIBBLE(high) << 4 | NIBBLE(low);
		frame->len -= 2;
	}
}

u32 gaslink_crestline_timeout_ms(u8 command)
{
	return crestline_command(command)->timeout_s * 1000 ?: DEFAULT_TIMEOUT_MS;
}

/* The command byte in the reply, going by the manual. Some commands share one. */
u8 gaslink_crestline_printed(u8 command)
{
	return crestline_command(command)->printed ?: command;
}

/* May a reply with the command byte @echoed belong to @command? */
bool gaslink_crestline_answers(u8 command, u8 echoed)
{
	return echoed == command || echoed == GL_7911_NAK ||
	       echoed == gaslink_crestline_printed(command);
}

static u8 crestline_tag(unsigned int bits)
{
	return TAG_8 + bits / 8 - 1;
}

/* Advances @pos over @count bytes if they all have @tag; a @tag of 0 means text. */
static bool crestline_skip(const struct gaslink_crestline_frame *frame, size_t *pos,
			   size_t count, u8 tag)
{
	for (; count; count--, ++*pos) {
		if (*pos == frame->len)
			return false;
		if (tag ? TAG(frame->data[*pos]) != tag : TAG(frame->data[*pos]) >= TAG_8)
			return false;
	}

	return true;
}

static bool crestline_has_form(const struct gaslink_crestline_frame *frame, const char *form)
{
	size_t pos = 0;

	for (; *form; form++) {
		unsigned int bits = *form == 'b' ? 8 : *form == 'w' ? 16 : 24;
		bool text = *form == 'a';

		if (!crestline_skip(frame, &pos, text ? 1 : bits / 4,
				    text ? 0 : crestline_tag(bits)))
			return false;
	}

	return pos == frame->len;
}

/* Does the reply have the length and the tags that the request implies? */
bool gaslink_crestline_fits(const struct gaslink_xfer *xfer,
			    const struct gaslink_crestline_frame *frame)
{
	const struct crestline_command *command = crestline_command(xfer->command);

	if (frame->command == GL_7911_NAK)
		return !frame->len;

	if (xfer->command == GL_7911_READ_BLOCK && xfer->len == BLOCK_COUNT_OFFSET + 2) {
		const u8 *count = xfer->data + BLOCK_COUNT_OFFSET;
		size_t pos = 0;

		return crestline_skip(frame, &pos, 2UL * gaslink_crestline_get(&count, 8), TAG_8) &&
		       pos == frame->len;
	}

	return !command->reply || crestline_has_form(frame, command->reply) ||
	       (command->other && crestline_has_form(frame, command->other));
}

/* Appends a number of 8, 16 or 24 bits to a request that has room for it. */
void gaslink_crestline_put(struct gaslink_xfer *xfer, u32 value, unsigned int bits)
{
	u8 tag = crestline_tag(bits);

	for (; bits; bits -= 4)
		xfer->data[xfer->len++] = tag << 4 | NIBBLE(value >> (bits - 4));
}

/* Takes the next number from a reply, whose form the link has checked. */
u32 gaslink_crestline_get(const u8 **pos, unsigned int bits)
{
	u32 value = 0;

	for (; bits; bits -= 4)
		value = value << 4 | NIBBLE(*(*pos)++);

	return value;
}
