/* SPDX-License-Identifier: BSD-2-Clause */
/* A queue of changes for a slow consumer, which runs in its own thread. */
#ifndef GASCTL_QUEUE_H
#define GASCTL_QUEUE_H

#include <pthread.h>

#include "sources/sample.h"

#define QUEUE_LIMIT	1024

struct queued;

/**
 * struct queue - the caller sets the first two, and leaves the rest zero
 * @name: of the consumer, for messages
 * @consume: gets each change in turn, and returns false to take no more
 * @lock: guards all below
 * @changed: signalled when @first or @busy changes
 * @first: the oldest change
 * @last: the newest
 * @count: how many are queued
 * @busy: @consume is running
 * @overflowing: changes have been lost since the queue was last empty
 * @closed: no more are consumed
 */
struct queue {
	const char *name;
	bool (*consume)(const char *source, const struct sample *sample);
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct queued *first;
	struct queued *last;
	size_t count;
	bool busy;
	bool overflowing;
	bool closed;
};

void queue_start(struct queue *queue);

/*
 * Never waits. Past QUEUE_LIMIT, the change takes the place of its instrument's newest one and
 * counts that as missed, so each instrument's present state always gets through.
 */
void queue_add(struct queue *queue, const char *source, const struct sample *sample);

/* Waits up to @ms. True once all has been consumed. */
bool queue_drain(struct queue *queue, int ms);

/* Reports the changes that were not consumed. The thread is not joined, as it may be stuck. */
void queue_close(struct queue *queue);

#endif
