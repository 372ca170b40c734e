// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Few UARTs deliver each byte as it arrives. Most wait until a FIFO has filled, and
 * those with DMA wait until the line is idle, so a reply can be in progress while
 * nothing has been received. UART drivers do not report which kind they are.
 *
 * The link therefore assumes that the UART holds back whole frames. Once several
 * frames have each arrived in more than one chunk, the largest chunk is taken as
 * the limit. A single larger chunk resets that limit.
 */

#include "receiver.h"

/* A single split frame may only mean that the device paused. */
#define SPLIT_FRAMES_NEEDED	3

static void receiver_forget_splits(struct gaslink_receiver *r)
{
	r->split_frames = 0;
	r->split_largest = 0;
}

void gaslink_receiver_reset(struct gaslink_receiver *r)
{
	*r = (struct gaslink_receiver) { .holds = GL_RECEIVER_WHOLE };
}

/* Records a chunk of @count bytes. The tty layer may pass one chunk on in several calls. */
void gaslink_receiver_chunk(struct gaslink_receiver *r, size_t count, u64 char_time, u64 now)
{
	if (now - r->time >= char_time >> 2)
		r->chunk = 0;

	r->taken = r->chunk;
	r->chunk = min_t(size_t, r->chunk + count, GL_RECEIVER_WHOLE);
	r->time = now;
}

/* Records that the link has processed the chunk's next byte, during an exchange. */
void gaslink_receiver_byte(struct gaslink_receiver *r)
{
	r->taken += r->taken < r->chunk;
	r->largest = max_t(u16, r->largest, r->chunk);
	if (r->chunk <= r->holds)
		return;

	r->holds = r->chunk <= GL_RECEIVER_PROMPT ? r->chunk : GL_RECEIVER_WHOLE;
	receiver_forget_splits(r);
}

/* That byte has ended a frame of @len bytes. */
void gaslink_receiver_frame(struct gaslink_receiver *r, size_t len)
{
	if (r->taken < len) {
		r->split_largest = max_t(u16, r->split_largest, r->largest);
		r->split_frames++;
	} else if (r->holds == GL_RECEIVER_WHOLE) {
		receiver_forget_splits(r);
	}
	r->largest = 0;

	if (r->split_frames == SPLIT_FRAMES_NEEDED) {
		r->holds = r->split_largest;
		receiver_forget_splits(r);
	}
}

/* The character times for which the UART may deliver nothing of @len bytes; 0 if it is prompt. */
u32 gaslink_receiver_delay(const struct gaslink_receiver *r, u32 len)
{
	return gaslink_receiver_hides(r) ? min_t(u32, len, r->holds) + GL_RECEIVER_IDLE : 0;
}
