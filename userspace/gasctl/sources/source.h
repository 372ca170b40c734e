/* SPDX-License-Identifier: BSD-2-Clause */
/* Where the samples of several instruments come from: the driver, an iiod, or a plain tty. */
#ifndef GASCTL_SOURCE_H
#define GASCTL_SOURCE_H

#include "sample.h"

#define LOCAL_URI		"local:"
#define MAX_SOURCES		256
#define SOURCE_MAX_INSTRUMENTS	1024

struct iio_context;

/**
 * struct source - one thread at a time may use it
 * @name: as the user gave it
 * @poll: takes a sample of each instrument that it can reach; NULL if it could not be opened
 * @collect: takes the readings of @item, which was given to source_listen()
 * @on_reading: unless it is NULL, the source watches what it can, and passes on each reading
 * @close: releases what @poll has opened
 * @samples: one for each instrument that was ever seen, or else a nameless one
 * @count: how many
 * @trouble: why the last poll failed, or empty
 * @reached: some poll has succeeded
 * @moves: counts the changes to any sample's location
 * @epoll: readable when there is something to collect; -1 until source_listen()
 * @context: libiio's, or NULL
 * @own: for @poll and @close
 */
struct source {
	const char *name;
	void (*poll)(struct source *source);
	void (*collect)(struct source *source, void *item);
	void (*on_reading)(struct source *source, const struct sample *sample);
	void (*close)(struct source *source);
	struct sample *samples;
	size_t count;
	char trouble[SAMPLE_TROUBLE_SIZE];
	bool reached;
	unsigned int moves;
	int epoll;
	struct iio_context *context;
	void *own;
};

/* It stays offline until it is opened as one of the three kinds. */
void source_init(struct source *source, const char *name);
void source_close(struct source *source);

/* An instrument that is not reached, or has gone, is offline. */
void source_poll(struct source *source);

/* Takes the readings that have come, with no waiting. */
void source_collect(struct source *source);

/* Whether an instrument's first reading is still to come. */
bool source_is_pending(const struct source *source);

/* The rest is for the kinds of source. */

/* The instrument's sample, which starts offline; NULL if it is full. Other samples may move. */
struct sample *source_sample(struct source *source, const char *name);

/* NULL says that the instrument has been deleted. */
void source_locate(struct source *source, struct sample *sample, const struct location *location);

/* Passes on a sample that was renewed between two polls. */
void source_tell(struct source *source, struct sample *sample);

/* Has @item collected whenever @fd is readable. End that before @fd is closed. */
void source_listen(struct source *source, int fd, void *item);
void source_unlisten(struct source *source, int fd);

#endif
