// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Modbus RTU frames: address, function, data, CRC. */

#include "modbus.h"

#define CRC_POLYNOMIAL		0xa001
#define CRC_LEN			2
#define READ_HEADER_LEN		3
#define EXCEPTION_LEN		5
#define WRITE_REPLY_LEN		8
#define MAX_WRITE_WORDS		123

/* Over a frame with its CRC, the result is 0. */
u16 gaslink_modbus_crc(const u8 *buf, size_t len)
{
	u16 crc = 0xffff;
	int bit;

	while (len--) {
		crc ^= *buf++;
		for (bit = 0; bit < 8; bit++)
			crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
	}

	return crc;
}

/* Only these functions are sent, because the length of their replies is known. */
bool gaslink_modbus_valid(const struct gaslink_xfer *xfer)
{
	u16 words;

	if (!xfer->address || xfer->address > GL_MODBUS_LAST_RESERVED || xfer->len < 4)
		return false;

	words = get_unaligned_be16(xfer->data + 2);
	switch (xfer->command) {
	case GL_MODBUS_READ:
	case GL_MODBUS_READ_INPUT:
		return xfer->len == 4 && words && words <= GL_MODBUS_MAX_READ_WORDS;
	case GL_MODBUS_WRITE_ONE:
		return xfer->len == 4;
	case GL_MODBUS_WRITE:
		return words && words <= MAX_WRITE_WORDS && xfer->len == 5 + 2 * words &&
		       xfer->data[4] == 2 * words;
	default:
		return false;
	}
}

size_t gaslink_modbus_encode(const struct gaslink_xfer *xfer, u8 *buf)
{
	size_t len = 2 + xfer->len;
	u16 crc;

	buf[0] = xfer->address;
	buf[1] = xfer->command;
	memcpy(buf + 2, xfer->data, xfer->len);

	crc = gaslink_modbus_crc(buf, len);
	buf[len] = crc & 0xff;
	buf[len + 1] = crc >> 8;

	return len + CRC_LEN;
}

static bool modbus_is_read(const struct gaslink_xfer *xfer)
{
	return xfer->command == GL_MODBUS_READ || xfer->command == GL_MODBUS_READ_INPUT;
}

/* The length of a normal reply (not an exception) to a valid request. */
size_t gaslink_modbus_reply_len(const struct gaslink_xfer *xfer)
{
	return modbus_is_read(xfer) ? READ_HEADER_LEN + 2UL * get_unaligned_be16(xfer->data + 2) +
				      CRC_LEN : WRITE_REPLY_LEN;
}

/* The length of the reply that starts at @buf, as far as is known; 0 if none starts there. */
static size_t modbus_frame_len(const struct gaslink_xfer *xfer, const u8 *buf, size_t len)
{
	size_t whole = gaslink_modbus_reply_len(xfer);
	size_t repeated = xfer->command == GL_MODBUS_WRITE ? 4 : 2;

	if (buf[0] != xfer->address)
		return 0;
	if (len < 3 || buf[1] == (xfer->command | GL_MODBUS_EXCEPTION))
		return EXCEPTION_LEN;
	if (buf[1] != xfer->command)
		return 0;
	if (modbus_is_read(xfer))
		return buf[2] == whole - READ_HEADER_LEN - CRC_LEN ? whole : 0;

	return memcmp(buf + 2, xfer->data, min_t(size_t, len - 2, repeated)) ? 0 : whole;
}

/**
 * gaslink_modbus_push() - take one received byte
 * @d: the deframer
 * @xfer: the request, which must be valid
 * @byte: the byte
 * @bad: it came with a parity, framing or overrun error
 *
 * Return: GL_PUSH_FRAME if @d holds the reply. GL_PUSH_DAMAGED if bytes that began
 * like the reply failed their checks; the search then continues.
 */
enum gaslink_core_push gaslink_modbus_push(struct gaslink_modbus_deframer *d,
					   const struct gaslink_xfer *xfer, u8 byte, bool bad)
{
	enum gaslink_core_push result = GL_PUSH_MORE;

	if (d->frame_len) {
		d->frame_len = 0;
		d->len = 0;
	}
	if (bad) {
		result = d->len > 2 ? GL_PUSH_DAMAGED : GL_PUSH_MORE;
		d->len = 0;
		return result;
	}

	d->buf[d->len++] = byte;
	while (d->len) {
		size_t len = modbus_frame_len(xfer, d->buf, d->len);

		if (len > d->len)
			break;
		if (len && !gaslink_modbus_crc(d->buf, len)) {
			d->frame_len = len;
			return GL_PUSH_FRAME;
		}
		if (len)
			result = GL_PUSH_DAMAGED;
		memmove(d->buf, d->buf + 1, --d->len);
	}

	return result;
}
