// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "base/message.h"
#include "driver-watch.h"

#define PORT_PREFIX	"gaslink"

struct watched_port {
	struct watched_port *next;
	struct location location;
	struct gaslink_line *line;
};

void watches_init(struct watches *watches, struct source *source)
{
	*watches = (struct watches){
		.source = source,
		.target = equal(source->name, LOCAL_URI) ? NULL : source->name,
		.inotify = -1,
	};
}

bool watches_have(const struct watches *watches, const char *port)
{
	for (const struct watched_port *p = watches->ports; p; p = p->next)
		if (equal(p->location.port, port))
			return true;

	return false;
}

bool watches_are_complete(const struct watches *watches)
{
	return !watches->incomplete && (watches->target || watches->inotify >= 0);
}

static bool open_port(struct watches *watches, const struct gaslink_record *record)
{
	struct watched_port *port;
	struct gaslink_line *line;

	if (gaslink_line_open(text_of(record, "path"), "readonly", &line) ||
	    gaslink_line_watch(line) < 0) {
		gaslink_line_close(line);
		return false;
	}

	port = must(malloc(sizeof(*port)));
	*port = (struct watched_port){ .next = watches->ports, .line = line };
	bus_locate(record, &port->location);
	watches->ports = port;
	source_listen(watches->source, gaslink_line_fd(line), port);

	return true;
}

static void close_port(struct watches *watches, struct watched_port *port)
{
	struct watched_port **link = &watches->ports;

	while (*link != port)
		link = &(*link)->next;
	*link = port->next;
	source_unlisten(watches->source, gaslink_line_fd(port->line));
	gaslink_line_close(port->line);
	free(port);
}

void watches_open(struct watches *watches, const struct gaslink_record *chain)
{
	const char *refused = NULL;

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r)) {
		const char *port = text_of(r, "port");

		if (!equal(port, refused) && !watches_have(watches, port) &&
		    (!watches->target || bus_is_named(r, watches->target)) &&
		    !open_port(watches, r))
			refused = port;
	}
	watches->incomplete = refused;
}

/* A user has few inotify instances, so a source that has found its instrument keeps none. */
void watches_await_ports(struct watches *watches, bool await)
{
	if (await ? watches->inotify >= 0 : watches->inotify < 0)
		return;

	if (await) {
		watches->inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
		/* udev gives access to a port only after the kernel has created it. */
		if (inotify_add_watch(watches->inotify, "/dev", IN_CREATE | IN_ATTRIB) >= 0) {
			source_listen(watches->source, watches->inotify, watches);
			watches->incomplete = true;
			return;
		}
	}

	if (watches->inotify >= 0) {
		source_unlisten(watches->source, watches->inotify);
		close(watches->inotify);
	}
	watches->inotify = -1;
}

static void collect_new_ports(struct watches *watches)
{
	_Alignas(struct inotify_event) char events[sizeof(struct inotify_event) + NAME_MAX + 1];
	ssize_t len = read(watches->inotify, events, sizeof(events));
	struct gaslink_record *chain;
	bool is_port = false;

	for (const char *at = events; len > 0 && at < events + len;) {
		const struct inotify_event *event = (const struct inotify_event *)at;

		/* An event with no name says that others were lost. */
		is_port |= !event->len ||
			   strncmp(event->name, PORT_PREFIX, strlen(PORT_PREFIX)) == 0;
		at += sizeof(*event) + event->len;
	}
	if (!is_port)
		return;

	watches->incomplete = true;
	if (!gaslink_list(&chain))
		watches_open(watches, chain);
	gaslink_record_free(chain);
}

static void end_sample(struct source *source, struct sample *sample)
{
	sample_lose(sample);
	source_locate(source, sample, NULL);
	source_tell(source, sample);
	sample->watched = false;
}

static struct sample *find_sample(struct source *source, const char *instrument)
{
	for (struct sample *s = source->samples; s < source->samples + source->count; s++)
		if (s->watched && equal(s->location.instrument, instrument))
			return s;

	return NULL;
}

/* An instrument is named by its label, unless another instrument has that name. */
static struct sample *begin_sample(struct source *source, const struct location *location)
{
	const char *name = *location->label ? location->label : location->instrument;
	struct sample *sample;

	for (struct sample *s = source->samples; s < source->samples + source->count; s++) {
		if (!*s->location.instrument)
			continue;
		/* It has been read by polls so far. */
		if (equal(s->location.instrument, location->instrument) &&
		    equal(s->location.label, location->label)) {
			name = s->name;
			break;
		}
		if (equal(s->name, name))
			name = location->instrument;
	}

	sample = source_sample(source, name);
	if (sample) {
		sample->watched = true;
		source_locate(source, sample, location);
	}

	return sample;
}

static void take_reading(struct watches *watches, const struct watched_port *port,
			 const struct gaslink_reading *reading)
{
	const struct gaslink_record *details = gaslink_reading_details(reading);
	bool deleted = number_of(details, "deleted") == 1;
	struct source *source = watches->source;
	struct location location;
	struct sample *sample;

	bus_locate(details, &location);
	memcpy(location.port, port->location.port, sizeof(location.port));
	memcpy(location.tty, port->location.tty, sizeof(location.tty));
	append(location.instrument, sizeof(location.instrument), "%s-%d", location.port,
	       location.address);

	/* Among the changes that were lost, another instrument may have taken the address. */
	sample = find_sample(source, location.instrument);
	if (sample && !deleted && (!equal(sample->location.label, location.label) ||
				   !equal(sample->location.model, location.model))) {
		sample->missed = number_of(details, "missed");
		sample->missed_alarms = number_of(details, "missed_alarms");
		end_sample(source, sample);
		sample = NULL;
	}
	if (!sample && location_is_chosen(&location, watches->target))
		sample = begin_sample(source, &location);
	if (!sample)
		return;

	sample_update(sample, reading);
	if (deleted)
		end_sample(source, sample);
	else
		source_tell(source, sample);
}

/* One reading, so that a fast line does not keep the others waiting. */
static void collect_port(struct watches *watches, struct watched_port *port)
{
	struct source *source = watches->source;
	struct gaslink_reading *reading;
	int ret = gaslink_line_read_next(port->line, &reading);

	if (!ret)
		take_reading(watches, port, reading);
	gaslink_reading_free(reading);
	if (!ret || ret == -EAGAIN)
		return;

	for (struct sample *s = source->samples; s < source->samples + source->count; s++)
		if (s->watched && equal(s->location.port, port->location.port))
			end_sample(source, s);
	close_port(watches, port);
	/* A new port may have its name already. */
	watches->incomplete = true;
}

void watches_collect(struct watches *watches, void *item)
{
	if (item == watches)
		collect_new_ports(watches);
	else
		collect_port(watches, item);
}

void watches_close(struct watches *watches)
{
	while (watches->ports)
		close_port(watches, watches->ports);
	watches_await_ports(watches, false);
}
