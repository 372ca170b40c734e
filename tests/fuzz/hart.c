// SPDX-License-Identifier: BSD-2-Clause
/* The HART deframer: a frame that it passes is the last bytes of the stream, and is valid. */

#include "fuzz.h"
#include "proto/hart.h"
#include "unit/seal.h"

static void check_frame(const struct gaslink_hart_deframer *d, const u8 *end, size_t clean)
{
	struct gaslink_hart_identity identity;
	struct gaslink_hart_frame frame;
	struct gaslink_xfer xfer = {};
	u8 copy[GL_HART_MAX_FRAME];

	assert(clean >= d->len && !memcmp(end - d->len, d->buf, d->len));
	assert(!memcmp(end - d->len - 2, "\xff\xff", 2));
	memcpy(copy, d->buf, d->len - 1);
	seal(GL_PROTO_HART, copy, d->len - 1);
	assert(!memcmp(copy, d->buf, d->len));

	gaslink_hart_parse(d->buf, &frame);
	assert(frame.data + frame.count + 1 == d->buf + d->len);
	if (frame.type == GL_HART_REQUEST)
		return;

	assert(frame.count >= 2);
	xfer.code = frame.data[0];
	xfer.reply_len = frame.count - 2;
	memcpy(xfer.reply, frame.data + 2, xfer.reply_len);
	if (!gaslink_hart_identity(&xfer, &identity))
		assert(identity.preambles >= 5 && identity.preambles <= 20);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct gaslink_hart_deframer d = {};
	struct input in = { data, size };
	size_t len = 0, clean = 0;
	u8 stream[4096] = {};

	while (in.size && len < sizeof(stream)) {
		enum gaslink_core_push result;
		bool bad;

		stream[len] = take_char(&in, &bad);
		clean = bad ? 0 : clean + 1;
		result = gaslink_hart_push(&d, stream[len++], bad);
		assert(d.len <= sizeof(d.buf));
		if (result == GL_PUSH_FRAME)
			check_frame(&d, stream + len, clean);
		if (result != GL_PUSH_MORE)
			gaslink_hart_blank(d.buf, result == GL_PUSH_DAMAGED);
	}

	return 0;
}
