/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef SOAK_H
#define SOAK_H

#include "unit/check.h"
#include "unit/queue.h"
#include "unit/random.h"

#define SOAK_FRAME	80

/**
 * struct reply - what an instrument sends, and what the link should make of it
 * @wire: the bytes
 * @len: how many
 * @covered: the first that the check covers
 * @data: where the link's part of them begins
 * @data_len: its length
 * @status: HART's device status or the 7911's status
 */
struct reply {
	u8 wire[SOAK_FRAME];
	size_t len;
	size_t covered;
	size_t data;
	size_t data_len;
	u8 status;
};

/* Request 0 is the protocol's usual read of gas; the last two are writes. */
#define SOAK_REQUESTS	6

void soak_request(enum gaslink_core_protocol protocol, unsigned int kind, u64 *seed,
		  struct gaslink_xfer *xfer);
/* Answers the bytes that were sent, with data that no other reply is likely to have. */
void soak_reply(enum gaslink_core_protocol protocol, const u8 *request, u64 *seed,
		struct reply *reply);
bool soak_delivered(const struct reply *reply, const struct gaslink_xfer *xfer);
/* From $GASLINK_SEED, or 1. */
u64 soak_seed(void);
/* From $GASLINK_MODEL_EXCHANGES, or 50000. */
u64 soak_model_exchanges(void);

#endif
