/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the link has learned of the UART's receiver. */
#ifndef GASLINK_PROTO_RECEIVER_H
#define GASLINK_PROTO_RECEIVER_H

#include <linux/gaslink/portable.h>

/* A receiver that holds no more bytes than this fits into the protocols' own margins. */
#define GL_RECEIVER_PROMPT	3
/* It may hold a frame of any length until that has ended. */
#define GL_RECEIVER_WHOLE	0xffff
/* The longest silence, in characters, that a receiver waits for before it hands over */
#define GL_RECEIVER_IDLE	8

/**
 * struct gaslink_receiver - how many bytes the UART keeps from us
 * @holds: at the most; GL_RECEIVER_WHOLE until the line has shown a limit
 * @lump: bytes in the latest delivery
 * @taken: how many of those the link has been through
 * @time: of that delivery
 * @largest: delivery since the last frame
 * @split_frames: in a row that came in several deliveries
 * @split_largest: delivery among those
 */
struct gaslink_receiver {
	u16 holds;
	u16 lump;
	u16 taken;
	u64 time;
	u16 largest;
	u8 split_frames;
	u16 split_largest;
};

void gaslink_receiver_reset(struct gaslink_receiver *r);
void gaslink_receiver_lump(struct gaslink_receiver *r, size_t count, u64 char_time, u64 now);
void gaslink_receiver_byte(struct gaslink_receiver *r);
void gaslink_receiver_frame(struct gaslink_receiver *r, size_t len);
u32 gaslink_receiver_delay(const struct gaslink_receiver *r, u32 len);

static inline bool gaslink_receiver_hides(const struct gaslink_receiver *r)
{
	return r->holds > GL_RECEIVER_PROMPT;
}

#endif /* GASLINK_PROTO_RECEIVER_H */
