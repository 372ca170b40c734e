// SPDX-License-Identifier: BSD-2-Clause

#include "queue.h"

static struct line_byte *queue_at(struct queue *queue, u32 index)
{
	return &queue->bytes[index % QUEUE_SIZE];
}

void queue_add(struct queue *queue, u64 time, u8 value, u8 bad)
{
	u32 i = queue->tail++;

	assert(queue->tail - queue->head <= QUEUE_SIZE);
	for (; i != queue->head && queue_at(queue, i - 1)->time > time; i--)
		*queue_at(queue, i) = *queue_at(queue, i - 1);
	*queue_at(queue, i) = (struct line_byte) { time, value, bad };
}

static u64 queue_next(struct line *line)
{
	struct queue *queue = far_end(line, struct queue);

	return queue->head == queue->tail ? GL_NEVER : queue_at(queue, queue->head)->time;
}

static bool queue_fetch(struct line *line, struct line_byte *byte)
{
	struct queue *queue = far_end(line, struct queue);

	if (queue_next(line) > line->now)
		return false;

	*byte = *queue_at(queue, queue->head++);
	return true;
}

void queue_open(struct queue *queue, enum gaslink_core_protocol protocol,
		void (*send)(struct line *line))
{
	memset(queue, 0, offsetof(struct queue, bytes));
	queue->line.send = send;
	queue->line.next = queue_next;
	queue->line.fetch = queue_fetch;
	line_open(&queue->line, protocol);
}
