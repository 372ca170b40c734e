// SPDX-License-Identifier: BSD-2-Clause
/* The 7911's deframer, and the check of a reply against its request. */

#include "fuzz.h"
#include "proto/crestline.h"
#include "unit/seal.h"

static void check_frame(const struct gaslink_crestline_deframer *d, struct gaslink_xfer *xfer)
{
	struct gaslink_crestline_frame frame;
	u8 copy[GL_7911_MAX_FRAME];

	memcpy(copy, d->buf + 1, d->len - 3);
	seal(GL_PROTO_7911, copy, d->len - 3);
	assert(d->buf[0] == 2 && !memcmp(copy, d->buf + 1, d->len - 1));

	gaslink_crestline_parse(d->buf, d->len, &frame);
	assert(frame.len + (frame.reply ? 6 : 4) == d->len);
	xfer->command = frame.command;
	if (gaslink_crestline_fits(xfer, &frame) && frame.command == GL_7911_GAS)
		assert(frame.len == 30 && frame.data[23] >> 4 == 9 && frame.data[24] >> 4 == 0xa);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct gaslink_crestline_deframer d = {};
	struct input in = { data, size };
	struct gaslink_xfer xfer = {};
	size_t clean = 0;

	gaslink_crestline_put(&xfer, 0, 16);
	gaslink_crestline_put(&xfer, take(&in), 8);
	while (in.size) {
		bool bad;
		u8 byte = take_char(&in, &bad);

		clean = bad ? 0 : clean + 1;
		if (gaslink_crestline_push(&d, byte, bad) == GL_PUSH_FRAME) {
			assert(clean >= d.len);
			check_frame(&d, &xfer);
		}
		assert(d.len <= sizeof(d.buf));
	}

	return 0;
}
