// SPDX-License-Identifier: BSD-2-Clause
/* The Modbus deframer: what it passes is a valid reply to the very request. */

#include "fuzz.h"
#include "proto/modbus.h"
#include "unit/seal.h"

/* Stands for the CRC of the last so many bytes, which a fuzzer cannot guess. */
#define CRC_MARK	0x7d

static void check_frame(const struct gaslink_modbus_deframer *d, const struct gaslink_xfer *xfer)
{
	u8 copy[GL_MODBUS_MAX_FRAME];

	memcpy(copy, d->buf, d->frame_len - 2);
	seal(GL_PROTO_MODBUS, copy, d->frame_len - 2);
	assert(!memcmp(copy, d->buf, d->frame_len));
	assert(copy[0] == xfer->address && (copy[1] & 0x7f) == xfer->command);

	if (copy[1] & 0x80)
		assert(d->frame_len == 5);
	else if (xfer->command <= GL_MODBUS_READ_INPUT)
		assert(d->frame_len == 5 + 2 * xfer->data[3] && copy[2] == d->frame_len - 5);
	else
		assert(d->frame_len == 8 && !memcmp(copy + 2, xfer->data, 2));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct gaslink_modbus_deframer d = {};
	struct input in = { data, size };
	struct gaslink_xfer xfer = {};
	size_t len = 0, fed = 0;
	u8 stream[1024];

	xfer.address = take(&in);
	xfer.command = take(&in);
	xfer.len = take(&in);
	take_bytes(&in, xfer.data, 5);
	if (!gaslink_modbus_valid(&xfer))
		return 0;
	assert(gaslink_modbus_encode(&xfer, stream) <= GL_MODBUS_MAX_FRAME);

	while (in.size && len + 2 <= sizeof(stream)) {
		bool bad;

		stream[len] = take_char(&in, &bad);
		if (stream[len] == CRC_MARK) {
			size_t covered = min_t(size_t, take(&in), len);

			len += seal(GL_PROTO_MODBUS, stream + len - covered, covered) - covered;
		} else {
			len++;
		}

		for (; fed < len; fed++) {
			if (gaslink_modbus_push(&d, &xfer, stream[fed], bad) == GL_PUSH_FRAME)
				check_frame(&d, &xfer);
			assert(d.len < sizeof(d.buf));
		}
	}

	return 0;
}
