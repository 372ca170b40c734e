// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/message.h"
#include "source.h"

struct sample *source_sample(struct source *source, const char *name)
{
	struct sample *sample;

	for (size_t i = 0; i < source->count; i++)
		if (equal(source->samples[i].name, name))
			return &source->samples[i];

	if (source->count == SOURCE_MAX_INSTRUMENTS) {
		snprintf(source->trouble, sizeof(source->trouble),
			 "the source has more than the limit of %d instruments",
			 SOURCE_MAX_INSTRUMENTS);
		return NULL;
	}

	/* The first instrument takes the place of the nameless sample. */
	if (!source->count || *source->samples[0].name)
		source->samples = must(reallocarray(source->samples, ++source->count,
						    sizeof(*sample)));

	sample = &source->samples[source->count - 1];
	memset(sample, 0, sizeof(*sample));
	copy_text(sample->name, sizeof(sample->name), name);
	sample_lose(sample);

	return sample;
}

void source_init(struct source *source, const char *name)
{
	*source = (struct source){ .name = name, .epoll = -1 };
	source_sample(source, "");
}

void source_locate(struct source *source, struct sample *sample, const struct location *location)
{
	sample->location = location ? *location : (struct location){};
	sample->moved = ++source->moves;
}

/* sample_lose() cannot do this, because it also prepares a sample for each poll. */
static void note_outage(struct sample *sample)
{
	if (sample->state == GASLINK_STATE_OFFLINE)
		sample->inherited = sample->alarms;
}

void source_tell(struct source *source, struct sample *sample)
{
	note_outage(sample);
	if (source->on_reading)
		source->on_reading(source, sample);
	sample->missed = 0;
	sample->missed_alarms = 0;
}

void source_listen(struct source *source, int fd, void *item)
{
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = item };

	if (source->epoll < 0)
		source->epoll = epoll_create1(EPOLL_CLOEXEC);
	if (source->epoll < 0 || epoll_ctl(source->epoll, EPOLL_CTL_ADD, fd, &event))
		exit(fail(STATUS_FAILED, "%s: cannot wait for readings: %m", source->name));
}

void source_unlisten(struct source *source, int fd)
{
	epoll_ctl(source->epoll, EPOLL_CTL_DEL, fd, NULL);
}

/* One event at a time, since collecting one item may close another. */
void source_collect(struct source *source)
{
	struct epoll_event event;

	for (int i = 0; i < SOURCE_MAX_INSTRUMENTS && source->epoll >= 0; i++) {
		if (epoll_wait(source->epoll, &event, 1, 0) != 1)
			break;
		source->collect(source, event.data.ptr);
	}
}

bool source_is_pending(const struct source *source)
{
	for (size_t i = 0; i < source->count; i++)
		if (source->samples[i].pending)
			return true;

	return false;
}

void source_poll(struct source *source)
{
	for (struct sample *s = source->samples; s < source->samples + source->count; s++) {
		note_outage(s);
		if (!s->watched) {
			sample_lose(s);
			*s->trouble = '\0';
		}
	}

	if (!source->poll)
		return;

	*source->trouble = '\0';
	source->poll(source);
	sanitize(source->trouble);
	source->reached |= !*source->trouble && !source_is_pending(source);
	for (size_t i = 0; i < source->count; i++)
		if (source->samples[i].watched)
			source->samples[i].time = clock_ms(CLOCK_REALTIME);
}

void source_close(struct source *source)
{
	if (source->close)
		source->close(source);
	if (source->epoll >= 0)
		close(source->epoll);
	free(source->samples);
}
