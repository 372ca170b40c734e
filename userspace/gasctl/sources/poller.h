/* SPDX-License-Identifier: BSD-2-Clause */
/* Polls each source in a thread of its own, so that an offline one delays no other. */
#ifndef GASCTL_POLLER_H
#define GASCTL_POLLER_H

#include "files/line.h"
#include "options.h"
#include "source.h"

#define TAKES_POLLING	(TAKES(INTERVAL) | TAKES(CHANNELS) | TAKES(FUEL_HC) | TAKES(FUEL_OC))
#define SOURCE_HELP \
	"A SOURCE is a TARGET, a libiio URI such as ip:HOST, or a plain tty followed by\n" \
	"MODEL[@ADDRESS][=LABEL]... The default is all of the driver's instruments.\n"

/**
 * struct poll - the newest poll of one source
 * @source: its name
 * @samples: at least one, with lambda added and --channels applied
 * @count: how many
 * @trouble: why the poll failed, or empty
 * @at: when it ended, in milliseconds of CLOCK_BOOTTIME; 0 before the first
 * @took: how long it took
 */
struct poll {
	const char *source;
	struct sample *samples;
	size_t count;
	char trouble[SAMPLE_TROUBLE_SIZE];
	int64_t at;
	int64_t took;
};

/**
 * struct poller - what the caller asks for, and then the results
 * @rounds: how often to poll each source, or 0 until a stop is requested
 * @on_poll: NULL, or called under the lock after each poll
 * @on_change: NULL, or called under the lock with each instrument's first sample and each
 *	change of its state, health, alarms or conditions, unless @on_poll shows that
 * @on_sample: NULL, or called in the source's thread, with no lock, for each reading and at
 *	least once a second. The sample is good until the next call, or @deadline at the latest.
 * @quiet: print no message when a source fails or recovers
 * @tolerant: a source that cannot be opened is offline, not an error
 * @interval: in milliseconds
 * @polls: one for each source, guarded by poller_lock()
 * @count: how many
 */
struct poller {
	long rounds;
	void (*on_poll)(const struct poll *poll);
	void (*on_change)(const char *source, const struct sample *sample);
	void (*on_sample)(const struct source *source, const struct sample *sample,
			  int64_t deadline);
	bool quiet;
	bool tolerant;
	int interval;
	struct poll polls[MAX_SOURCES];
	size_t count;
};

/*
 * Opens the sources in --device and @names, or else the driver's. A tty's instruments may follow
 * it. There is one poller at most. Unless this fails, poller_stop() must follow.
 */
int poller_open(struct poller *poller, char **names);

/* The same in steps. After a failure of any but the first, poller_stop() must follow too. */
int poller_init(struct poller *poller);
int poller_add(struct poller *poller, const char *name);

/* A plain tty with its instruments. A tolerant poller opens it later, and keeps trying. */
int poller_add_line(struct poller *poller, const char *name, const struct line *line);

/* Whether @word is MODEL[@ADDRESS][=LABEL], and no label of the driver's. */
bool names_instrument(const char *word);

/* A line from the options and @count such words, which it modifies. */
int line_from_words(struct line *line, const char *tty, char **words, size_t count);

/* When the values of a poll that ended @at are too old to show, if no other has ended. */
int64_t poller_deadline(const struct poller *poller, int64_t at, int64_t took);

/* After the last round, a stop is requested. */
void poller_start(struct poller *poller);
/* Starts, waits for that stop, and stops. */
int poller_run(struct poller *poller);

/* Names the source, unless @message does. */
void say_of_source(const char *name, const char *message);

void poller_lock(void);
void poller_unlock(void);

/* The polls then stay as they are. Fails if a source was never reached. */
int poller_stop(struct poller *poller);

#endif
