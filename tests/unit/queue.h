/* SPDX-License-Identifier: BSD-2-Clause */
/* A far end that is no more than a list of the bytes to come. */
#ifndef UNIT_QUEUE_H
#define UNIT_QUEUE_H

#include "line.h"

#define QUEUE_SIZE	32768

struct queue {
	struct line line;
	u32 head, tail;
	struct line_byte bytes[QUEUE_SIZE];
};

void queue_open(struct queue *queue, enum gaslink_core_protocol protocol,
		void (*send)(struct line *line));
/* Bytes arrive in the order of their times, and of these calls if those are equal. */
void queue_add(struct queue *queue, u64 time, u8 value, u8 bad);

#endif
