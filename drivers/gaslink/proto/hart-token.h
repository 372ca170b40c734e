/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The interface of HART's bus arbitration, for hart-link.c. */
#ifndef GASLINK_PROTO_HART_TOKEN_H
#define GASLINK_PROTO_HART_TOKEN_H

#include "link.h"

/* Timers, in character times */
#define GL_HART_HOLD		2
#define GL_HART_RT2		8
#define GL_HART_RT1_PRIMARY	33
#define GL_HART_RT1_SECONDARY	41

/* A character time of at least that at 1200 bit/s: devices answer no sooner on a faster line. */
static inline u64 gaslink_hart_slow_chars(const struct gaslink_link *link, unsigned int chars)
{
	const u64 fsk_char_time = 9166667;

	return chars * max_t(u64, link->char_time, fsk_char_time);
}

/* hart-token.c */
void gaslink_token_reset(struct gaslink_link *link, u64 now);
void gaslink_token_sent(struct gaslink_link *link);
void gaslink_token_unanswered(struct gaslink_link *link);
void gaslink_token_frame(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			 u64 now);
void gaslink_token_noise(struct gaslink_link *link, u64 now);
void gaslink_token_carrier(struct gaslink_link *link, bool on, u64 now);
u64 gaslink_token_clear_at(struct gaslink_link *link, bool burst_serves, u64 now);

/* hart-carrier.c */
bool gaslink_carrier_wanted(const struct gaslink_link *link);
bool gaslink_carrier_sample(struct gaslink_link *link, bool on, u64 now);
void gaslink_carrier_sent(struct gaslink_link *link);
u64 gaslink_carrier_frame(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			  u64 now);
u64 gaslink_carrier_clear_at(const struct gaslink_link *link, u64 now);
bool gaslink_carrier_reply_held(const struct gaslink_link *link, u64 now);

#endif /* GASLINK_PROTO_HART_TOKEN_H */
