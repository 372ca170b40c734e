// SPDX-License-Identifier: BSD-2-Clause

#include "seal.h"

/* The byte-wise form of the Modbus CRC, in which parity stands in for a table. */
static u16 crc_step(u16 crc, u8 byte)
{
	u8 index = crc ^ byte;

	return crc >> 8 ^ index << 6 ^ index << 7 ^ (__builtin_parity(index) ? 0xc001 : 0);
}

size_t seal(enum gaslink_core_protocol protocol, u8 *bytes, size_t len)
{
	u16 check = protocol == GL_PROTO_MODBUS ? 0xffff : 0;
	size_t i;

	switch (protocol) {
	case GL_PROTO_HART:
		for (i = 0; i < len; i++)
			check ^= bytes[i];
		bytes[len++] = check;
		break;
	case GL_PROTO_7911:
		for (i = 0; i < len; i++)
			check += bytes[i];
		bytes[len++] = 0xe0 + check / 16 % 16;
		bytes[len++] = 0xd0 + check % 16;
		break;
	default:
		for (i = 0; i < len; i++)
			check = crc_step(check, bytes[i]);
		bytes[len++] = check % 256;
		bytes[len++] = check / 256;
	}

	return len;
}
