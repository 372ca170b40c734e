/* SPDX-License-Identifier: BSD-2-Clause */
/* What the Modbus models share. */
#ifndef LIBGASLINK_INSTRUMENTS_MODBUS_H
#define LIBGASLINK_INSTRUMENTS_MODBUS_H

#include "procedures/job.h"

/* Reads @len bytes from the address on the wire. */
static inline int gl_modbus_read(struct gaslink_dev *dev, u16 address, u8 *bytes, size_t len,
				 unsigned int flags)
{
	const u8 request[] = { address >> 8, address & 0xff, 0, len / 2 };
	int ret = gl_request(dev, GL_MODBUS_READ, request, sizeof(request),
			     GASLINK_XFER_READ | flags);

	if (!ret && dev->xfer.reply_len != 1 + len)
		return gl_fail(EBADMSG, "the reply for address 0x%04x has the wrong length",
			       address);
	if (!ret)
		memcpy(bytes, dev->xfer.reply + 1, len);

	return ret;
}

#endif /* LIBGASLINK_INSTRUMENTS_MODBUS_H */
