/* SPDX-License-Identifier: BSD-2-Clause */
/* Collecting every reading of the driver's instruments, with one watch per port. */
#ifndef GASCTL_DRIVER_WATCH_H
#define GASCTL_DRIVER_WATCH_H

#include "source.h"

struct watched_port;

/**
 * struct watches - the watches of one source
 * @source: gets the readings
 * @target: what the source is named for, or NULL for all instruments
 * @ports: the list of watched ports
 * @inotify: tells of new ports, or is -1
 * @incomplete: a port that the source wants is not watched
 */
struct watches {
	struct source *source;
	const char *target;
	struct watched_port *ports;
	int inotify;
	bool incomplete;
};

void watches_init(struct watches *watches, struct source *source);
void watches_close(struct watches *watches);

/* Whether to watch each new port from the moment that it appears. */
void watches_await_ports(struct watches *watches, bool await);

/* Watches the ports in @chain, from gaslink_list(), that the source wants. */
void watches_open(struct watches *watches, const struct gaslink_record *chain);

bool watches_have(const struct watches *watches, const char *port);

/* False if a port could not be watched, or a new one could appear unnoticed. */
bool watches_are_complete(const struct watches *watches);

/* For the source's collect(). */
void watches_collect(struct watches *watches, void *item);

#endif
