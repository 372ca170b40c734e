/* SPDX-License-Identifier: BSD-2-Clause */
/* Where watch, log and metrics get their samples: the driver, an iiod, or a plain tty. */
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
 * @context: for IIO
 * @dev: for a plain tty, like the next two
 * @identified: the serial number and the gas are known
 * @last_state: when it last answered
 */
struct source {
	const char *name;
	void (*poll)(struct source *source);
	void (*close)(struct source *source);
	struct sample *samples;
	size_t count;
	char trouble[256];
	bool reached;
	struct iio_context *context;
	struct gaslink_dev *dev;
	bool identified;
	enum gaslink_state last_state;
};

/* After a failure the source stays offline, and its trouble says why. */
int source_open(struct source *source, const char *name);
void source_close(struct source *source);

/* An instrument that is not reached, or has gone, is offline. */
void source_poll(struct source *source);

/* For the kinds of source: the instrument's sample, which starts offline; NULL if it is full. */
struct sample *source_sample(struct source *source, const char *name);

int source_open_tty(struct source *source);

/* False if the name is no URI and the driver does not know it. */
bool source_open_iio(struct source *source);

#endif
