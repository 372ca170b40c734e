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
 * @close: lets go of what @poll has opened
 * @samples: one for each instrument that was ever seen, or else a nameless one
 * @count: how many
 * @trouble: why the last poll failed, or empty
 * @reached: some poll has succeeded
 * @context: libiio's, or NULL
 * @own: for @poll and @close
 */
struct source {
	const char *name;
	void (*poll)(struct source *source);
	void (*close)(struct source *source);
	struct sample *samples;
	size_t count;
	char trouble[SAMPLE_TROUBLE_SIZE];
	bool reached;
	struct iio_context *context;
	void *own;
};

/* It stays offline until it is opened as one of the three kinds. */
void source_init(struct source *source, const char *name);
void source_close(struct source *source);

/* An instrument that is not reached, or has gone, is offline. */
void source_poll(struct source *source);

/* For the kinds of source: the instrument's sample, which starts offline; NULL if it is full. */
struct sample *source_sample(struct source *source, const char *name);

#endif
