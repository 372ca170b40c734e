// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>

#include "base/message.h"
#include "base/stop.h"
#include "queue.h"

struct queued {
	struct queued *next;
	const char *source;
	struct sample sample;
};

static void *run_consumer(void *context)
{
	struct queue *queue = context;

	pthread_mutex_lock(&queue->lock);
	while (!queue->closed) {
		struct queued *change = queue->first;
		bool more;

		if (!change) {
			queue->overflowing = false;
			pthread_cond_wait(&queue->changed, &queue->lock);
			continue;
		}

		queue->first = change->next;
		queue->count--;
		queue->busy = true;
		pthread_mutex_unlock(&queue->lock);
		more = queue->consume(change->source, &change->sample);
		free(change);

		pthread_mutex_lock(&queue->lock);
		queue->busy = false;
		queue->closed |= !more;
		pthread_cond_broadcast(&queue->changed);
	}
	pthread_mutex_unlock(&queue->lock);

	return NULL;
}

void queue_start(struct queue *queue)
{
	pthread_condattr_t monotonic;
	pthread_t thread;

	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(&queue->changed, &monotonic);
	pthread_mutex_init(&queue->lock, NULL);

	stop_defer(true);
	if (pthread_create(&thread, NULL, run_consumer, queue))
		must(NULL);
	stop_defer(false);
	pthread_detach(thread);
}

static struct queued *newest_of(const struct queue *queue, const char *source, const char *name)
{
	struct queued *newest = NULL;

	for (struct queued *change = queue->first; change; change = change->next)
		if (change->source == source && equal(change->sample.name, name))
			newest = change;

	return newest;
}

static void overwrite(struct sample *old, const struct sample *new)
{
	unsigned int missed = old->missed + 1, alarms = old->missed_alarms | old->alarms;

	*old = *new;
	old->missed += missed;
	old->missed_alarms |= alarms;
}

void queue_add(struct queue *queue, const char *source, const struct sample *sample)
{
	struct queued *change = NULL;
	bool first_loss = false;

	pthread_mutex_lock(&queue->lock);
	if (queue->count >= QUEUE_LIMIT)
		change = newest_of(queue, source, sample->name);

	if (change) {
		overwrite(&change->sample, sample);
		first_loss = !queue->overflowing;
		queue->overflowing = true;
	} else {
		change = must(malloc(sizeof(*change)));
		*change = (struct queued){ NULL, source, *sample };
		*(queue->first ? &queue->last->next : &queue->first) = change;
		queue->last = change;
		queue->count++;
		pthread_cond_broadcast(&queue->changed);
	}
	pthread_mutex_unlock(&queue->lock);

	if (first_loss)
		say("%s is too slow: %d changes are queued, so later ones count as missed",
		    queue->name, QUEUE_LIMIT);
}

bool queue_drain(struct queue *queue, int ms)
{
	int64_t end = clock_ms(CLOCK_MONOTONIC) + ms;
	struct timespec until = { end / 1000, end % 1000 * 1000000 };
	bool done, late = false;

	pthread_mutex_lock(&queue->lock);
	while (!(done = queue->closed || (!queue->first && !queue->busy)) && !late)
		late = pthread_cond_timedwait(&queue->changed, &queue->lock, &until);
	pthread_mutex_unlock(&queue->lock);

	return done;
}

void queue_close(struct queue *queue)
{
	unsigned int left = 0, alarms = 0;
	bool was_closed, busy;

	pthread_mutex_lock(&queue->lock);
	for (const struct queued *change = queue->first; change; change = change->next) {
		left += 1 + change->sample.missed;
		alarms += change->sample.alarms || change->sample.missed_alarms;
	}
	was_closed = queue->closed;
	busy = queue->busy;
	queue->closed = true;
	pthread_mutex_unlock(&queue->lock);

	if (!was_closed && (left || busy))
		say("%s is still busy at exit; changes not passed on: %u, with an alarm: %u",
		    queue->name, left, alarms);
}
