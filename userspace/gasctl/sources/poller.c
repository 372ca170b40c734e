// SPDX-License-Identifier: BSD-2-Clause

#include <pthread.h>
#include <stdlib.h>

#include "base/stop.h"
#include "lambda.h"
#include "poller.h"
#include "target.h"

#define MIN_INTERVAL	0.01
#define MAX_INTERVAL	86400

struct worker {
	struct poller *poller;
	struct poll *poll;
	struct source source;
	pthread_t thread;
	bool warned;
};

static struct worker workers[MAX_SOURCES];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct fuel fuel;
static size_t running;

void poller_lock(void)
{
	pthread_mutex_lock(&lock);
}

void poller_unlock(void)
{
	pthread_mutex_unlock(&lock);
}

static void choose_channels(struct worker *worker, struct sample *sample)
{
	bool had_some = sample->count;

	add_lambda(sample, &fuel);
	if (option(OPT_CHANNELS))
		sample_keep(sample, option(OPT_CHANNELS));

	if (had_some && !sample->count && !worker->warned && !worker->poller->quiet) {
		say("%s has none of the channels %s", sample->name, option(OPT_CHANNELS));
		worker->warned = true;
	}
}

void say_of_source(const char *name, const char *news)
{
	if (equal(name, LOCAL_URI) || strncmp(news, name, strlen(name)) == 0)
		say("%s", news);
	else
		say("%s: %s", name, news);
}

static void publish(struct worker *worker)
{
	const struct source *source = &worker->source;
	struct poll *poll = worker->poll;

	if (!worker->poller->quiet && !*source->trouble != !*poll->trouble)
		say_of_source(source->name,
			      *source->trouble ? source->trouble : "it can be read again");

	poll->source = source->name;
	poll->count = source->count;
	poll->samples = must(reallocarray(poll->samples, poll->count, sizeof(*poll->samples)));
	copy_text(poll->trouble, sizeof(poll->trouble), source->trouble);
	for (size_t i = 0; i < poll->count; i++) {
		poll->samples[i] = source->samples[i];
		choose_channels(worker, &poll->samples[i]);
	}
}

static void poll_once(struct worker *worker)
{
	int64_t start = clock_ms(CLOCK_BOOTTIME);

	source_poll(&worker->source);

	poller_lock();
	if (!stop_requested()) {
		publish(worker);
		worker->poll->at = clock_ms(CLOCK_BOOTTIME);
		worker->poll->took = worker->poll->at - start;
		if (worker->poller->on_poll)
			worker->poller->on_poll(worker->poll);
	}
	poller_unlock();
}

static void *work(void *context)
{
	struct worker *worker = context;
	int64_t next = clock_ms(CLOCK_MONOTONIC);
	long left = worker->poller->rounds;

	while (!stop_requested()) {
		int64_t now;

		poll_once(worker);
		if (left && !--left)
			break;

		/* Keep the beat, but do not hurry to make up for a slow poll. */
		now = clock_ms(CLOCK_MONOTONIC);
		next += worker->poller->interval;
		next = next > now ? next : now;
		wait_for(-1, next - now);
	}

	poller_lock();
	if (!--running)
		stop_request();
	poller_unlock();

	return NULL;
}

static int add_source(struct poller *poller, const char *name)
{
	struct worker *worker = &workers[poller->count];
	int ret;

	if (poller->count == MAX_SOURCES)
		return bad_input("past the limit of %d sources", MAX_SOURCES);
	for (size_t i = 0; i < poller->count; i++)
		if (equal(name, poller->polls[i].source))
			return bad_input("%s is named twice", name);
	if (is_uri(name) && !equal(name, LOCAL_URI) && option(OPT_ADDRESS))
		return bad_input("iiod does not tell addresses, so --address cannot apply to %s",
				 name);

	worker->poller = poller;
	worker->poll = &poller->polls[poller->count++];
	ret = source_open(&worker->source, name);
	if (ret && !poller->tolerant)
		return fail(ret, "%s", worker->source.trouble);

	publish(worker);

	return 0;
}

int poller_open(struct poller *poller, char **names)
{
	char options[LINE_OPTIONS_SIZE];
	double interval = 1;
	const char *model;
	int address, ret;

	ret = option_real(OPT_INTERVAL, MIN_INTERVAL, MAX_INTERVAL, &interval) ?:
	      fuel_from_options(&fuel) ?: target_options(options) ?: target_address(&address);
	poller->interval = (int)(interval * 1000);
	if (!ret && option(OPT_MODEL))
		ret = target_model(&model);
	if (!ret && (option(OPT_TARGET) || !*names))
		ret = add_source(poller, option(OPT_TARGET) ?: LOCAL_URI);
	for (; !ret && *names; names++)
		ret = add_source(poller, *names);

	return ret;
}

void poller_start(struct poller *poller)
{
	stop_catch(NULL);
	running = poller->count;

	/* The threads inherit the mask, so no signal cuts their exchanges short. */
	stop_defer(true);
	for (size_t i = 0; i < poller->count; i++)
		if (pthread_create(&workers[i].thread, NULL, work, &workers[i]))
			must(NULL);
	stop_defer(false);
}

int poller_stop(struct poller *poller)
{
	int ret = 0;

	stop_request();
	for (size_t i = 0; i < poller->count; i++) {
		pthread_join(workers[i].thread, NULL);
		if (!workers[i].source.reached && poller->polls[i].at)
			ret = STATUS_UNREACHABLE;
		source_close(&workers[i].source);
	}

	return ret;
}
