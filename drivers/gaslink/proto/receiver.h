/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the link has learned of the UART's receiver. */
#ifndef GASLINK_PROTO_RECEIVER_H
#define GASLINK_PROTO_RECEIVER_H

#include <linux/gaslink/portable.h>

/* The protocols' own margins cover a UART that holds back no more bytes than this. */
#define GL_RECEIVER_PROMPT	3
/* The UART may hold back a frame of any length until the frame has ended. */
#define GL_RECEIVER_WHOLE	0xffff
/* The longest idle time, in characters, after which a UART delivers what it holds */
#define GL_RECEIVER_IDLE	8

/**
 * struct gaslink_receiver - how many received bytes the UART holds back
 * @holds: the maximum; GL_RECEIVER_WHOLE until a limit has been observed
 * @chunk: bytes in the latest chunk
 * @taken: how many of those the link has processed
 * @time: when that chunk arrived
 * @largest: the largest chunk since the last frame
 * @split_frames: consecutive frames that arrived in several chunks
 * @split_largest: the largest chunk of those frames
 */
struct gaslink_receiver {
	u16 holds;
	u16 chunk;
	u16 taken;
	u64 time;
	u16 largest;
	u8 split_frames;
	u16 split_largest;
};

void gaslink_receiver_reset(struct gaslink_receiver *r);
void gaslink_receiver_chunk(struct gaslink_receiver *r, size_t count, u64 char_time, u64 now);
void gaslink_receiver_byte(struct gaslink_receiver *r);
void gaslink_receiver_frame(struct gaslink_receiver *r, size_t len);
u32 gaslink_receiver_delay(const struct gaslink_receiver *r, u32 len);

static inline bool gaslink_receiver_hides(const struct gaslink_receiver *r)
{
	return r->holds > GL_RECEIVER_PROMPT;
}

#endif /* GASLINK_PROTO_RECEIVER_H */
